#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "order/lanes.hpp"
#include "weft/core/clock.hpp"
#include "weft/core/detail/codec.hpp"
#include "weft/core/detail/ids.hpp"
#include "weft/core/fiber.hpp"
#include "weft/sim/simulate.hpp"

namespace weft::sim {

/// Virtual time: the queue of future events, and the hash of those that have happened.
class Timeline {
 public:
  /// A timer or frame that takes less than `longest_beat` may be a mere heartbeat.
  /// A `policy` must outlive it.
  explicit Timeline(Duration longest_beat, Policy* policy = nullptr)
      : longest_beat_(longest_beat), policy_(policy) {}

  /// The time of the last event, past or future, that is surely more than a heartbeat.
  Duration busy_until() const { return busy_until_; }
  Duration now() const { return trace_.end; }
  const Trace& trace() const { return trace_; }

  /// Events at the same time happen in the order in which they were scheduled. Only a frame
  /// is `from` a worker.
  void schedule(Duration time, WorkerId worker, EventKind kind, std::function<void()> action,
                WorkerId from = {});
  /// Runs the next event and returns its worker, or nothing if no event is left.
  std::optional<WorkerId> step();
  /// Whether that worker's fibers are to run now. If not, another event will wake it.
  bool lets_worker_run() const { return lets_worker_run_; }
  /// Blocks the calling fiber of `worker` until `time`.
  void block_until(Duration time, WorkerId worker, EventKind kind, Scheduler& scheduler);

  /// Between these two the policy picks the events, if there is one. An event may then be late, and
  /// takes at least a nanosecond. The first then blocks until all `workers` have called it, so that
  /// the same moves are enabled however the loading went.
  void begin_computing(WorkerId worker, std::uint32_t workers, Scheduler& scheduler);
  void end_computing();
  bool is_steered() const { return is_steered_; }
  Policy* policy() const { return policy_; }

  /// Adds a detail of the current event to the hash.
  void note(std::uint64_t detail);
  void note(ByteView bytes);

 private:
  class Withdrawal;

  static bool later(const Event& a, const Event& b);
  void add(const Event& event);
  std::function<void()> take_action(const Event& event);
  /// Nothing if the policy leaves the rest to time.
  std::optional<Event> take_picked();
  void start_steering();
  void stop_steering();

  Duration longest_beat_;
  Policy* policy_;
  bool is_steered_ = false;
  bool lets_worker_run_ = true;
  /// The count of events when computing began.
  std::optional<std::uint64_t> events_of_loading_;
  /// The workers that wait for that.
  std::vector<std::pair<WorkerId, Waker>> loaded_;
  /// While it is steered, they have the events in place of the heap.
  Lanes lanes_;
  Duration busy_until_{};
  std::vector<Event> heap_;
  // Kept apart from the heap, so that sifting moves only small, plain records.
  std::vector<std::function<void()>> actions_;
  std::vector<std::uint32_t> free_actions_;
  std::uint64_t scheduled_ = 0;
  Trace trace_;
};

/// Rounds up, so that nothing that costs anything is free.
Duration from_nanoseconds(double nanoseconds);

}  // namespace weft::sim
