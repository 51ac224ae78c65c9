#pragma once

#include <cstdint>
#include <deque>
#include <queue>
#include <vector>

#include "weft/core/random.hpp"
#include "weft/core/search_hooks.hpp"
#include "weft/engines/engine.hpp"

namespace weft {

/// The masters that wait to run, each at most once, in the order of a Schedule.
class TaskQueue {
 public:
  TaskQueue(Schedule schedule, std::uint32_t masters);

  /// Queues the vertices that start active. If `random` is set they are shuffled: neighbours often
  /// have consecutive ids, and across workers each would wait a round trip for the one before.
  /// Without `priorities`, by master, all have 0. If `search` is set, it has the last word.
  void start(const VertexSet& active, RandomStream* random, std::span<const float> priorities = {},
             SearchHooks* search = nullptr);
  /// A vertex that is queued already keeps its place, unless this raises its priority.
  void push(LocalId master, float priority);
  /// The queue must not be empty.
  LocalId pop();
  bool contains(LocalId master) const { return queued_.contains(master); }
  /// The one at which it was last queued; 0 if priorities do not count.
  float priority_of(LocalId master) const {
    return live_.empty() ? 0 : live_[raw(master)].priority;
  }
  bool empty() const { return size_ == 0; }

 private:
  struct Entry {
    float priority;
    std::uint64_t sequence;
    LocalId master;

    bool operator<(const Entry& other) const {
      return priority != other.priority ? priority < other.priority : sequence > other.sequence;
    }
  };

  LocalId next();

  Schedule schedule_;
  std::uint32_t masters_;
  std::size_t size_ = 0;
  VertexSet queued_;
  std::deque<LocalId> fifo_;
  std::priority_queue<Entry> heap_;
  /// Each vertex's live entry. Others in the heap were overtaken, and are skipped.
  Array<Entry> live_;
  std::uint64_t sequence_ = 0;
  std::uint32_t cursor_ = 0;
};

}  // namespace weft
