#pragma once

#include <chrono>

namespace weft {

using Duration = std::chrono::nanoseconds;

inline double to_seconds(Duration duration) {
  return std::chrono::duration<double>(duration).count();
}

/// Monotonic time since the job started. A timer is a fiber that sleeps, and destroying that
/// fiber cancels it.
class Clock {
 public:
  virtual ~Clock() = default;

  virtual Duration now() const = 0;
  /// For histories alone: no protocol may act on it, and no fault bends it.
  virtual Duration true_now() const { return now(); }
  /// Blocks until `now() >= deadline`.
  virtual void sleep_until(Duration deadline) = 0;

  /// Blocks for as long as it takes to let in frames that have arrived. A loop that may never
  /// block otherwise calls it now and then.
  virtual void yield() = 0;

  /// Blocks.
  void sleep_for(Duration duration) { sleep_until(now() + duration); }
};

}  // namespace weft
