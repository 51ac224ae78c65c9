#include "protocol/topology.hpp"

#include <algorithm>
#include <iterator>

#include "weft/core/check.hpp"
#include "weft/core/collectives.hpp"

namespace weft {
namespace {

using protocol::Replica;

/// For each replica, the masters here that its scope covers: ascending, and each once.
Adjacency list_masters_in_scopes(const LocalGraph& graph) {
  Adjacency lists;
  lists.offsets.push_back(0);
  lists.neighbors.reserve(2 * graph.in.neighbors.size() + graph.master_count);
  for (std::uint32_t v = 0; v < graph.ids.size(); ++v) {
    Array<LocalId>& all = lists.neighbors;
    for (const Adjacency* side : {&graph.in, &graph.out})
      all.insert(all.end(), side->row(LocalId{v}).begin(), side->row(LocalId{v}).end());
    const auto first = [&] {
      return all.begin() + static_cast<std::ptrdiff_t>(lists.offsets.back());
    };
    if (graph.rows_by_id) {
      std::sort(first(), all.end());
    } else {
      std::inplace_merge(first(), first() + std::ssize(graph.in.row(LocalId{v})), all.end());
    }
    all.insert(std::lower_bound(first(), all.end(), LocalId{v}), LocalId{v});
    all.erase(
        std::unique(first(), std::lower_bound(first(), all.end(), LocalId{graph.master_count})),
        all.end());
    lists.offsets.push_back(all.size());
  }
  return lists;
}

/// What a master's worker tells one of its ghosts.
struct GhostFacts {
  LocalId master{};
  Replica next{};
};

}  // namespace

Topology::Topology(Messenger& messenger, const LocalGraph& graph, const AddressBook& book)
    : self_(messenger.self()),
      graph_(graph),
      book_(book),
      ghosts_(book.remote_mirrors()),
      masters_(graph.mirrors().size()),
      next_replicas_(graph.mirrors().size()) {
  messenger.executor().run(6 * graph.in.neighbors.size(),
                           [&] { scopes_ = list_masters_in_scopes(graph); });
  learn_ghosts(messenger);
  learn_masters(messenger);
}

void Topology::learn_ghosts(Messenger& messenger) {
  const Tag tag = messenger.next_tag();
  if (book_.peers().empty()) return;
  for (const WorkerId peer : book_.peers())
    messenger.send(peer, tag, encode(book_.mirrors_from(peer).begin));
  std::vector<std::uint32_t> firsts(messenger.workers());
  for (const WorkerId peer : book_.peers())
    firsts[raw(peer)] = decode<std::uint32_t>(messenger.receive(peer, tag).body());
  messenger.executor().run(ghosts_.size(), [&] {
    for (std::uint32_t master = 0; master < graph_.master_count; ++master) {
      for (const Remote& ghost : book_.mirrors_of(LocalId{master})) {
        ghosts_[book_.index_of(ghost)] = {ghost.worker,
                                          LocalId{firsts[raw(ghost.worker)] + ghost.position}};
      }
    }
  });
}

void Topology::learn_masters(Messenger& messenger) {
  const Tag tag = messenger.next_tag();
  if (book_.peers().empty()) return;
  std::vector<std::vector<GhostFacts>> lists(messenger.workers());
  messenger.executor().run(4 * ghosts_.size(), [&] {
    for (std::uint32_t v = 0; v < graph_.master_count; ++v) {
      const LocalId master{v};
      const std::span<const Replica> ghosts = ghosts_of(master);
      for (std::size_t i = 0; i < ghosts.size(); ++i) {
        const auto [worker, position] = book_.mirrors_of(master)[i];
        Replica next = ghosts[std::min(i + 1, ghosts.size() - 1)];
        if (worker < self_ && (next.worker == worker || next.worker > self_))
          next = {self_, master};
        std::vector<GhostFacts>& list = lists[raw(worker)];
        if (list.size() <= position) list.resize(position + std::size_t{1});
        list[position] = {master, next};
      }
    }
  });
  for (const WorkerId peer : book_.peers())
    messenger.send(peer, tag, encode(std::exchange(lists[raw(peer)], {})));
  for (const WorkerId peer : book_.peers()) {
    const auto list = decode<std::vector<GhostFacts>>(messenger.receive(peer, tag).body());
    check(list.size() == book_.mirrors_from(peer).size(), "each ghost hears from its master");
    std::uint32_t ghost = book_.mirrors_from(peer).begin - graph_.master_count;
    for (const auto& [master, next] : list) {
      check(next.worker >= self_ && raw(next.worker) < messenger.workers(),
            "replicas follow each other up the workers");
      masters_[ghost] = {peer, master};
      next_replicas_[ghost++] = next;
    }
  }
}

void Topology::number_colors(Messenger& messenger, const detail::ScopeKernel& kernel) {
  colors_.resize(graph_.master_count);
  std::vector<std::uint32_t> distinct;
  const auto sort_out = [](std::vector<std::uint32_t>& colors) {
    std::ranges::sort(colors);
    colors.erase(std::unique(colors.begin(), colors.end()), colors.end());
  };
  messenger.executor().run(10 * colors_.size(), [&] {
    for (std::uint32_t v = 0; v < colors_.size(); ++v) colors_[v] = kernel.color(LocalId{v});
    std::ranges::unique_copy(colors_, std::back_inserter(distinct));
    sort_out(distinct);
  });
  distinct = all_gather(messenger, distinct);
  sort_out(distinct);
  color_count_ = std::max(1U, static_cast<std::uint32_t>(distinct.size()));
  for (std::uint32_t& color : colors_)
    color =
        static_cast<std::uint32_t>(std::ranges::lower_bound(distinct, color) - distinct.begin());
}

std::optional<Replica> Topology::next_replica(LocalId replica) const {
  if (!book_.is_master(replica)) {
    const Replica next = next_replicas_[raw(replica) - graph_.master_count];
    return next.worker == self_ ? std::nullopt : std::optional(next);
  }
  const std::span<const Replica> ghosts = ghosts_of(replica);
  const auto later = std::ranges::upper_bound(ghosts, self_, {}, &Replica::worker);
  return later == ghosts.end() ? std::nullopt : std::optional(*later);
}

}  // namespace weft
