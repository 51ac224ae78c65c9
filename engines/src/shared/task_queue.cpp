#include "shared/task_queue.hpp"

#include <bit>

namespace weft {

TaskQueue::TaskQueue(Schedule schedule, std::uint32_t masters)
    : schedule_(schedule),
      masters_(masters),
      queued_(masters),
      live_(schedule == Schedule::priority ? masters : 0) {}

void TaskQueue::start(const VertexSet& active, RandomStream* random,
                      std::span<const float> priorities, SearchHooks* search) {
  std::vector<LocalId> order;
  active.for_each({0, masters_}, [&](LocalId master) { order.push_back(master); });
  if (random != nullptr) random->permute(std::span(order));
  if (search != nullptr && schedule_ != Schedule::sweep) search->permute(std::span(order));
  for (const LocalId master : order) push(master, priorities.empty() ? 0 : priorities[raw(master)]);
}

void TaskQueue::push(LocalId master, float priority) {
  const bool is_new = !queued_.contains(master);
  if (schedule_ == Schedule::priority && (is_new || priority > live_[raw(master)].priority)) {
    heap_.push(live_[raw(master)] = {priority, sequence_++, master});
  }
  if (!is_new) return;
  if (schedule_ == Schedule::fifo) fifo_.push_back(master);
  queued_.insert(IdRange{raw(master), raw(master) + 1});
  ++size_;
}

LocalId TaskQueue::pop() {
  const LocalId master = next();
  queued_.erase({raw(master), raw(master) + 1});
  --size_;
  return master;
}

LocalId TaskQueue::next() {
  if (schedule_ == Schedule::fifo) {
    const LocalId master = fifo_.front();
    fifo_.pop_front();
    return master;
  }
  while (schedule_ == Schedule::priority) {
    const Entry top = heap_.top();
    heap_.pop();
    if (live_[raw(top.master)].sequence == top.sequence) return top.master;
  }
  for (constexpr std::uint32_t bits = VertexSet::word_bits;; cursor_ += bits - cursor_ % bits) {
    if (cursor_ >= masters_) cursor_ = 0;
    const std::uint64_t ahead = queued_.word(cursor_ / bits) >> (cursor_ % bits);
    if (ahead == 0) continue;
    cursor_ += std::countr_zero(ahead) + 1;
    return LocalId{cursor_ - 1};
  }
}

}  // namespace weft
