#include "shared/task_queue.hpp"

#include <fmt/core.h>

namespace weft {

TaskQueue::TaskQueue(const scheduler::AnyScheduler& scheduler, const LocalGraph& graph)
    : name_(scheduler.name),
      order_(scheduler.make(graph)),
      masters_(graph.master_count),
      queued_(masters_),
      priorities_(masters_) {
  if (!order_) throw InvariantError("broken invariant: a scheduler's factory makes one");
}

void TaskQueue::start(const VertexSet& active, RandomStream* random,
                      std::span<const float> priorities, SearchHooks* search) {
  std::vector<LocalId> order;
  active.for_each({0, masters_}, [&](LocalId master) { order.push_back(master); });
  if (random != nullptr) random->permute(std::span(order));
  if (search != nullptr) search->permute(std::span(order));
  for (const LocalId master : order) push(master, priorities.empty() ? 0 : priorities[raw(master)]);
}

void TaskQueue::push(LocalId master, float priority) {
  float& held = priorities_[raw(master)];
  if (queued_.contains(master)) {
    if (priority > held) order_->raise(raw(master), held = priority);
    return;
  }
  order_->push(raw(master), held = priority);
  queued_.insert(IdRange{raw(master), raw(master) + 1});
  ++size_;
}

LocalId TaskQueue::pop() {
  const std::int64_t popped = order_->pop();
  if (popped < 0) {
    throw InvariantError(fmt::format(
        "broken rule: a scheduler pops every task that was pushed; {} has lost {}", name_, size_));
  }
  const auto index = static_cast<std::uint32_t>(popped);
  if (index >= masters_ || !queued_.contains(LocalId{index})) {
    throw InvariantError(fmt::format(
        "broken rule: a scheduler pops only what was pushed, and that once; {} popped index {}",
        name_, index));
  }
  queued_.erase({index, index + 1});
  --size_;
  return LocalId{index};
}

}  // namespace weft
