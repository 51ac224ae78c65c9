#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "weft/core/history.hpp"
#include "weft/core/shard.hpp"

namespace weft {

/// Adds one worker's updates to its history. Data are numbered: replicas by local id, then edges.
class Recorder {
 public:
  /// The history must outlive it.
  Recorder(Messenger& messenger, const LocalGraph& graph, std::span<const Datum> edges,
           History& history);

  std::int64_t now_ns() const { return clock_.true_now().count(); }

  /// Starts an update, or with no functions a part of one. Its reads follow, then its writes.
  void begin(LocalId vertex, std::uint32_t functions, std::uint64_t part_of, std::int64_t start_ns,
             std::int64_t end_ns) {
    history_.updates.emplace_back() = {graph_.ids[raw(vertex)],
                                       self_,
                                       functions,
                                       narrow(part_of),
                                       static_cast<std::uint32_t>(history_.totals.size()),
                                       start_ns,
                                       end_ns,
                                       history_.accesses.size()};
    stamp_ += 2;
  }
  /// They take replicas or edges, with the present versions of all of that kind. A repeat is left
  /// out.
  template <class Key>
  void read(std::span<const Key> keys, const std::uint64_t* versions) {
    if (!keys.empty()) history_.updates.back().reads += add(keys, versions, 0);
  }
  template <class Key>
  void write(std::span<const Key> keys, const std::uint64_t* versions) {
    if (!keys.empty()) history_.updates.back().writes += add(keys, versions, 1);
  }

  /// As `read`, where each key is there once, and `versions` lie beside them.
  template <class Key>
  void read_earlier(std::span<const Key> keys, std::span<const std::uint64_t> versions) {
    const std::uint64_t first = std::is_same_v<Key, LocalId> ? 0 : graph_.ids.size();
    for (std::size_t i = 0; i < keys.size(); ++i) {
      history_.accesses.push_back(
          {static_cast<std::uint32_t>(first + static_cast<std::uint64_t>(keys[i])),
           narrow(versions[i])});
    }
    history_.updates.back().reads += static_cast<std::uint32_t>(keys.size());
  }

  void woke(LocalId replica, std::int64_t at_ns, std::uint32_t functions = 1) {
    history_.add_wake({graph_.ids[raw(replica)], at_ns, functions}, last_wakes_[raw(replica)]);
  }
  /// No later wake will stand for those so far.
  void keep_earlier_wakes() { std::ranges::fill(last_wakes_, UINT64_MAX); }

 private:
  static std::uint32_t narrow(std::uint64_t version) {
    if (version > UINT32_MAX)
      throw Error("a history holds 4,294,967,295 writes of a datum at most");
    return static_cast<std::uint32_t>(version);
  }

  template <class Key>
  std::uint32_t add(std::span<const Key> keys, const std::uint64_t* versions, unsigned step) {
    const std::uint64_t first = std::is_same_v<Key, LocalId> ? 0 : graph_.ids.size();
    const std::uint64_t stamp = stamp_ + step;
    std::uint64_t* const stamps = stamps_.data() + first;
    std::uint32_t added = 0;
    for (const Key key : keys) {
      const auto index = static_cast<std::uint64_t>(key);
      if (std::exchange(stamps[index], stamp) == stamp) continue;
      Access& access = history_.accesses.emplace_back();
      access = {static_cast<std::uint32_t>(first + index), narrow(versions[index] + step)};
      ++added;
    }
    return added;
  }

  const Clock& clock_;
  WorkerId self_;
  const LocalGraph& graph_;
  History& history_;
  /// Of the update that last read or wrote each datum.
  Array<std::uint64_t> stamps_;
  std::uint64_t stamp_ = 0;
  /// Each replica's latest entry in the history's wakes.
  Array<std::uint64_t> last_wakes_;
};

}  // namespace weft
