#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "weft/core/clock.hpp"
#include "weft/core/detail/codec.hpp"
#include "weft/core/detail/ids.hpp"
#include "weft/core/fiber.hpp"
#include "weft/sim/simulate.hpp"

namespace weft::sim {

enum class EventKind : std::uint8_t { start, timer, compute, disk, arrival, delivery, credit };

/// Virtual time: the queue of future events, and the hash of those that have happened.
class Timeline {
 public:
  /// A timer or frame that takes less than `longest_beat` may be a mere heartbeat.
  explicit Timeline(Duration longest_beat) : longest_beat_(longest_beat) {}

  /// The time of the last event, past or future, that is surely more than a heartbeat.
  Duration busy_until() const { return busy_until_; }
  Duration now() const { return trace_.end; }
  const Trace& trace() const { return trace_; }

  /// Events at the same time happen in the order in which they were scheduled.
  void schedule(Duration time, WorkerId worker, EventKind kind, std::function<void()> action);
  /// Runs the next event and returns its worker, or nothing if no event is left.
  std::optional<WorkerId> step();
  /// Blocks the calling fiber of `worker` until `time`.
  void block_until(Duration time, WorkerId worker, EventKind kind, Scheduler& scheduler);

  /// Adds a detail of the current event to the hash.
  void note(std::uint64_t detail);
  void note(ByteView bytes);

 private:
  struct Event {
    Duration time;
    std::uint64_t sequence;
    std::uint32_t action;
    WorkerId worker;
    EventKind kind;
  };
  static bool later(const Event& a, const Event& b);

  Duration longest_beat_;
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
