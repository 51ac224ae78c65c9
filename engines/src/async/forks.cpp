// Invariant: a dirty fork lies with the neighbour that ate last, who yields it on request unless it
// is eating; a clean one stays until its holder has eaten. So the neighbour that ate less recently
// wins. That order is the same on every worker and has no cycle, so nobody deadlocks or starves.
#include "async/forks.hpp"

#include "shared/sweep.hpp"
#include "weft/core/check.hpp"
#include "weft/core/random.hpp"

namespace weft {

Forks::Forks(const LocalGraph& graph)
    : graph_(graph),
      out_forks_(number_out_arcs(graph)),
      forks_(graph.in.neighbors.size()),
      philosophers_(graph.ids.size()) {
  for (std::uint32_t target = 0; target < graph.ids.size(); ++target) {
    for (std::uint64_t arc = graph.in.offsets[target]; arc < graph.in.offsets[target + 1]; ++arc) {
      // Scrambled, so that a path of consecutive ids is no chain of waiting.
      forks_[arc] = {
          mix(raw(graph.ids[target])) < mix(raw(graph.ids[raw(graph.in.neighbors[arc])])), true};
    }
  }
}

template <class Visit>
void Forks::for_each_fork(LocalId replica, const Visit& visit) {
  for (const Adjacency* side : {&graph_.in, &graph_.out}) {
    const bool is_target = side == &graph_.in;
    for (std::uint64_t arc = side->offsets[raw(replica)]; arc < side->offsets[raw(replica) + 1];
         ++arc) {
      Fork& fork = forks_[is_target ? arc : out_forks_[arc]];
      if (side->neighbors[arc] != replica)
        visit(fork, side->neighbors[arc], fork.at_target == is_target);
    }
  }
}

void Forks::become_hungry(LocalId replica) {
  Philosopher& own = philosophers_[raw(replica)];
  check(own.state == State::thinking, "only a thinking replica becomes hungry");
  own = {State::hungry, 0};
  for_each_fork(replica, [&](Fork& fork, LocalId neighbor, bool held) {
    if (held) return;
    ++own.missing;
    State& holder = philosophers_[raw(neighbor)].state;
    if (fork.dirty && holder <= State::hungry) hand_over(fork, neighbor, replica);
    if (fork.dirty && holder == State::ready) {
      holder = State::cancelling;
      notices.push_back({neighbor, false});
    }
  });
  announce_if_ready(replica);
}

void Forks::cancel(LocalId replica) {
  State& state = philosophers_[raw(replica)].state;
  check(state == State::cancelling, "only a replica that asked is cancelled");
  state = State::hungry;
  serve_neighbors(replica);
  announce_if_ready(replica);
}

void Forks::eat(LocalId replica) {
  State& state = philosophers_[raw(replica)].state;
  check(state == State::ready || state == State::cancelling,
        "only a replica with all its forks eats");
  state = State::eating;
}

void Forks::finish_eating(LocalId replica) {
  philosophers_[raw(replica)].state = State::thinking;
  for_each_fork(replica, [](Fork& fork, LocalId, bool held) {
    check(held, "no fork is given up while eating");
    fork.dirty = true;
  });
  serve_neighbors(replica);
}

std::string Forks::describe(LocalId replica) const {
  const auto [state, missing] = philosophers_[raw(replica)];
  if (state == State::thinking) return "";
  if (state == State::hungry) return "lacks " + std::to_string(missing) + " forks";
  if (state == State::cancelling) return "has its forks, and has asked to give one up";
  return state == State::ready ? "has its forks" : "eats";
}

void Forks::serve_neighbors(LocalId replica) {
  for_each_fork(replica, [&](Fork& fork, LocalId neighbor, bool held) {
    if (!held || !fork.dirty || philosophers_[raw(neighbor)].state != State::hungry) return;
    hand_over(fork, replica, neighbor);
    announce_if_ready(neighbor);
  });
}

void Forks::hand_over(Fork& fork, LocalId from, LocalId to) {
  fork = {!fork.at_target, false};
  --philosophers_[raw(to)].missing;
  if (philosophers_[raw(from)].state != State::hungry) return;
  ++philosophers_[raw(from)].missing;
  ++yielded;
}

void Forks::announce_if_ready(LocalId replica) {
  Philosopher& own = philosophers_[raw(replica)];
  if (own.missing > 0) return;
  own.state = State::ready;
  notices.push_back({replica, true});
}

}  // namespace weft
