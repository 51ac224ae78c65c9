#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "weft/core/random.hpp"
#include "weft/core/search_hooks.hpp"
#include "weft/engines/engine.hpp"

namespace weft {

/// The masters that wait to run, each at most once, in the order of a scheduler. If that breaks a
/// rule, `pop` throws InvariantError.
class TaskQueue {
 public:
  /// The graph must outlive it.
  TaskQueue(const scheduler::AnyScheduler& scheduler, const LocalGraph& graph);

  /// Queues the vertices that start active. If `random` is set they are shuffled: neighbours often
  /// have consecutive ids, and across workers each would wait a round trip for the one before.
  /// Without `priorities`, by master, all have 0. If `search` is set, it has the last word.
  void start(const VertexSet& active, RandomStream* random, std::span<const float> priorities = {},
             SearchHooks* search = nullptr);
  /// A vertex that is queued already stays so, with the higher of the two priorities.
  void push(LocalId master, float priority);
  /// The queue must not be empty.
  LocalId pop();
  bool contains(LocalId master) const { return queued_.contains(master); }
  /// The one that it has, or had when it was last queued.
  float priority_of(LocalId master) const { return priorities_[raw(master)]; }
  /// For one that is not queued, the caller may keep a priority here.
  float& priority_of(LocalId master) { return priorities_[raw(master)]; }
  bool empty() const { return size_ == 0; }

 private:
  std::string name_;
  std::unique_ptr<scheduler::detail::Queue> order_;
  std::uint32_t masters_;
  std::size_t size_ = 0;
  VertexSet queued_;
  std::vector<float> priorities_;
};

}  // namespace weft
