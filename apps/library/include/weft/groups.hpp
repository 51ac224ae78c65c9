// Aggregators by key. docs/steps.md is the guide.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "weft/core/array.hpp"
#include "weft/detail/exchange_lists.hpp"

namespace weft {

/// Items of all workers, grouped by a key. Each key has its **home** on one worker: the one with
/// most of its items. So no worker holds all keys. The items are usually masters, and the keys
/// their communities. It lasts no longer than its worker.
class Groups {
 public:
  /// Collective. Item `i` of this worker has the key `keys[i]`. A worker has under 2^32 items.
  Groups(const Worker& worker, std::span<const std::uint64_t> keys);
  /// Collective. The same with every home on one worker. Contracting by these gathers a graph.
  Groups(const Worker& worker, std::span<const std::uint64_t> keys,
         std::optional<std::uint32_t> home);

  /// The keys that have their home here, ascending. A group is known by its place in these.
  std::span<const std::uint64_t> keys() const { return keys_; }
  std::uint32_t size() const { return static_cast<std::uint32_t>(keys_.size()); }
  /// Over all workers.
  std::uint64_t count() const { return count_; }
  /// For each item, the place of its key among the `local_keys()` distinct keys of this worker's
  /// items, which ascend.
  std::span<const std::uint32_t> local_places() const { return local_key_of_; }
  std::uint32_t local_keys() const { return local_keys_; }

  /// Collective. Beside `keys()`: the terms of each key's items, joined by `combine(T, T)` in order
  /// of worker and item. A task calls `term(i)` once for each item.
  template <class Term, class Combine>
  auto totals(const Term& term, const Combine& combine) const {
    using T = std::remove_cvref_t<decltype(term(std::uint32_t{}))>;
    static_assert(!std::is_same_v<T, bool>, "weft: use std::uint8_t for a term that is a bool");
    Array<T> totals(local_keys_);
    std::vector<bool> has_term(local_keys_);
    const auto add = [&](std::uint32_t place, T more) {
      if (has_term[place]) more = combine(std::move(totals[place]), std::move(more));
      totals[place] = std::move(more);
      has_term[place] = true;
    };
    worker_.executor().run(3 * local_key_of_.size(), [&] {
      for (std::uint32_t i = 0; i < local_key_of_.size(); ++i) add(local_key_of_[i], term(i));
    });
    if (worker_.count() == 1) return totals;
    auto arrived = detail::send_by_lists(worker_, sent_, totals);
    totals = Array<T>(size());
    has_term.assign(size(), false);
    detail::take_by_lists(worker_, received_, arrived, add);
    return totals;
  }

  /// Collective. For each item, what `of_groups`, which is beside `keys()`, has for its key.
  template <class T, class Allocator>
  Array<T> carry_back(const std::vector<T, Allocator>& of_groups) const {
    if (of_groups.size() < size()) throw Error("`carry_back` takes a value for each group");
    Array<T> fetched(worker_.count() == 1 ? 0 : local_keys_);
    if (worker_.count() > 1) {
      auto arrived = detail::send_by_lists(worker_, received_, of_groups);
      detail::take_by_lists(worker_, sent_, arrived, [&](std::uint32_t place, T value) {
        fetched[place] = std::move(value);
      });
    }
    const T* const of_keys = worker_.count() == 1 ? of_groups.data() : fetched.data();
    Array<T> of_items(local_key_of_.size());
    worker_.executor().for_ranges(of_items.size(), 16384, 1, [&](std::size_t i, std::size_t end) {
      for (; i < end; ++i) of_items[i] = of_keys[local_key_of_[i]];
    });
    return of_items;
  }

 private:
  friend class DistributedGraph;

  const Worker& worker_;
  Array<std::uint64_t> keys_;
  std::uint64_t count_ = 0;
  /// The distinct keys of this worker's items are numbered in ascending order.
  std::uint32_t local_keys_ = 0;
  Array<std::uint32_t> local_key_of_;
  /// By worker: the local keys that have their home there; the groups that have items there.
  detail::ListsByWorker sent_;
  detail::ListsByWorker received_;
};

}  // namespace weft
