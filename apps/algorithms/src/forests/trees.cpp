// Pointer jumping. A worker follows its own pointers to their end, so only those that cross to
// another worker cost a round of messages, and each round halves the crossings of every path.
#include "forests/trees.hpp"

#include <algorithm>
#include <atomic>

#include "weft/core/radix_sort.hpp"

namespace weft::algorithms::forests {
namespace {

constexpr std::size_t vertices_per_task = 8192;

}  // namespace

/// Calls `take(i, grandparent)` in tasks. A worker asks once about each parent, or the home of a
/// giant tree would hear from all its vertices.
template <class MasterAt, class Take>
void Trees::fetch_grandparents(std::size_t count, const MasterAt& master_at,
                               const Take& take) const {
  const Worker& worker = graph_.worker();
  std::vector<std::vector<LocalId>> asked(worker.count());
  std::vector<std::vector<Address>> answers(worker.count());
  if (worker.count() > 1) {
    worker.executor().run(8 * count, [&] {
      Array<Address> away;
      for (std::size_t i = 0; i < count; ++i) {
        if (!is_here(parent(master_at(i)))) away.push_back(parent(master_at(i)));
      }
      radix_sort(away, [](Address address) { return raw(address.master); });
      for (const auto [there, master] : away) {
        if (asked[there].empty() || asked[there].back() != master) asked[there].push_back(master);
      }
    });
    const std::vector<std::vector<LocalId>> questions = worker.exchange_lists(asked);
    worker.executor().parallel_for(
        questions.size(), [&](std::size_t from) { return 2 * questions[from].size(); },
        [&](std::size_t from) {
          for (const LocalId master : questions[from]) answers[from].push_back(parent(master));
        });
    answers = worker.exchange_lists(std::move(answers));
  }
  worker.executor().for_ranges(count, vertices_per_task, 2, [&](std::size_t i, std::size_t end) {
    for (; i < end; ++i) {
      const auto [there, master] = parent(master_at(i));
      const std::vector<LocalId>& list = asked[there];
      take(i, there == self_
                  ? parent(master)
                  : answers[there][std::ranges::lower_bound(list, master) - list.begin()]);
    }
  });
}

Array<Address> Trees::grandparents(std::span<const LocalId> masters) const {
  Array<Address> found(masters.size());
  fetch_grandparents(
      masters.size(), [&](std::size_t i) { return masters[i]; },
      [&](std::size_t i, Address grandparent) { found[i] = grandparent; });
  return found;
}

/// Halves the path as it goes. That changes only pointers from this worker to itself.
Address Trees::last_ancestor_here(LocalId master) {
  const auto link = [&](LocalId v) { return std::atomic_ref(parents_[raw(v)].master); };
  const auto above = [&](LocalId v) -> Address {
    return {parents_[raw(v)].worker, link(v).load(std::memory_order_relaxed)};
  };
  for (;;) {
    const Address up = above(master);
    if (!is_here(up)) return up;
    const Address further = above(up.master);
    if (!is_here(further) || further == up) return further;
    link(std::exchange(master, further.master)).store(further.master, std::memory_order_relaxed);
  }
}

void Trees::flatten(std::span<const LocalId> moved) {
  const Worker& worker = graph_.worker();
  const auto for_moved = [&](const auto& visit) {
    worker.executor().for_ranges(moved.size(), vertices_per_task, 3,
                                 [&](std::size_t i, std::size_t end) {
                                   for (; i < end; ++i) visit(i, parents_[raw(moved[i])]);
                                 });
  };
  Array<Address> higher(moved.size());
  for_moved([&](std::size_t i, Address& /*own*/) { higher[i] = last_ancestor_here(moved[i]); });
  for_moved([&](std::size_t i, Address& own) { own = higher[i]; });
  for (bool has_jumped = worker.count() > 1; has_jumped;) {
    higher = grandparents(moved);
    std::atomic<bool> jumped = false;
    for_moved([&](std::size_t i, Address& own) {
      if (std::exchange(own, higher[i]) != higher[i]) jumped.store(true, std::memory_order_relaxed);
    });
    has_jumped = worker.all_reduce(jumped.load(), std::logical_or());
  }
  // Every parent now points to a root, so no pointer that is read here is also written.
  fetch_grandparents(
      graph_.masters(), [](std::size_t v) { return LocalId{static_cast<std::uint32_t>(v)}; },
      [&](std::size_t v, Address root) {
        if (parents_[v] != root) parents_[v] = root;
      });
  graph_.share(parents_);
}

}  // namespace weft::algorithms::forests
