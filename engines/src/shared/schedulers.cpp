// The built-in schedulers. They use only what a program's own may.
#include "shared/schedulers.hpp"

#include <bit>
#include <deque>
#include <queue>

namespace weft {
namespace {

class FifoScheduler {
 public:
  void push(const scheduler::Task& task) { waiting_.push_back(task.index); }

  std::optional<scheduler::Task> pop() {
    if (waiting_.empty()) return std::nullopt;
    const scheduler::Task first{waiting_.front()};
    waiting_.pop_front();
    return first;
  }

 private:
  std::deque<std::uint32_t> waiting_;
};

/// The highest priority first, and among equals the one that has had it longest.
class PriorityScheduler {
 public:
  void push(const scheduler::Task& task) {
    if (task.index >= live_.size()) live_.resize(std::size_t{task.index} + 1);
    live_[task.index] = sequence_;
    heap_.push({task.priority, task.index, sequence_++});
  }
  void raise(const scheduler::Task& task) { push(task); }

  std::optional<scheduler::Task> pop() {
    while (!heap_.empty()) {
      const Entry top = heap_.top();
      heap_.pop();
      if (live_[top.index] == top.sequence) return scheduler::Task{top.index};
    }
    return std::nullopt;
  }

 private:
  struct Entry {
    float priority;
    std::uint32_t index;
    std::uint64_t sequence;

    bool operator<(const Entry& other) const {
      return priority != other.priority ? priority < other.priority : sequence > other.sequence;
    }
  };

  std::priority_queue<Entry> heap_;
  /// The sequence of each vertex's last entry. Others in the heap were overtaken, and are skipped.
  std::vector<std::uint64_t> live_;
  std::uint64_t sequence_ = 0;
};

/// By index, round and round.
class SweepScheduler {
 public:
  void push(const scheduler::Task& task) {
    if (task.index / bits >= words_.size()) words_.resize(task.index / bits + 1);
    words_[task.index / bits] |= std::uint64_t{1} << (task.index % bits);
  }

  std::optional<scheduler::Task> pop() {
    // The word that it starts in comes twice, for the bits behind the cursor.
    for (std::size_t seen = 0; !words_.empty() && seen <= words_.size(); ++seen) {
      if (cursor_ / bits >= words_.size()) cursor_ = 0;
      std::uint64_t& word = words_[cursor_ / bits];
      const std::uint64_t ahead = word >> (cursor_ % bits);
      if (ahead == 0) {
        cursor_ += bits - cursor_ % bits;
        continue;
      }
      cursor_ += static_cast<std::size_t>(std::countr_zero(ahead));
      word &= ~(std::uint64_t{1} << (cursor_ % bits));
      return scheduler::Task{static_cast<std::uint32_t>(cursor_++)};
    }
    return std::nullopt;
  }

 private:
  static constexpr std::size_t bits = 64;

  std::vector<std::uint64_t> words_;
  std::size_t cursor_ = 0;
};

}  // namespace

std::vector<scheduler::AnyScheduler> builtin_schedulers() {
  return {scheduler::of<FifoScheduler>("fifo"), scheduler::of<PriorityScheduler>("priority"),
          scheduler::of<SweepScheduler>("sweep")};
}

}  // namespace weft
