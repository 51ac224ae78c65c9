#pragma once

#include <optional>
#include <span>
#include <vector>

#include "weft/core/fault.hpp"
#include "weft/core/runtime.hpp"

namespace weft {

/// When each fault holds, as one worker sees it. Times are by the clock that no fault bends.
class FaultTimes {
 public:
  FaultTimes(Runtime& runtime, std::span<const Fault> faults)
      : runtime_(runtime), faults_(faults) {}

  std::span<const Fault> faults() const { return faults_; }

  /// Unknown until its milestone is reached.
  std::optional<Duration> start_of(const Fault& fault) const {
    const auto reached = runtime_.supervisor.ledger().find(fault.during, fault.ordinal);
    return reached ? std::optional(*reached + fault.at) : std::nullopt;
  }

  /// Calls `visit(fault, start)` for each fault of this kind that holds now, on any worker.
  template <class Visit>
  void for_each_active(FaultKind kind, const Visit& visit) const {
    for (const Fault& fault : faults_) {
      const std::optional<Duration> start = fault.kind == kind ? start_of(fault) : std::nullopt;
      if (!start) continue;
      const Duration age = runtime_.clock.now() - *start;
      if (age >= Duration() && age < fault.length.value_or(Duration::max())) visit(fault, *start);
    }
  }

  bool holds_here(FaultKind kind) const {
    bool holds = false;
    for_each_active(kind, [&](const Fault& fault, Duration) {
      holds |= fault.touches(runtime_.transport.self());
    });
    return holds;
  }

  /// Blocks. Runs `call`, and stretches the time that it took by the faults of this kind.
  template <class Call>
  void stretch(FaultKind kind, const Call& call) const {
    double factor = 1;
    for_each_active(kind, [&](const Fault& fault, Duration) {
      if (fault.touches(runtime_.transport.self())) factor = std::max(factor, fault.factor);
    });
    if (factor == 1) return call();
    const Duration before = runtime_.clock.now();
    call();
    runtime_.clock.sleep_for(
        std::chrono::duration_cast<Duration>((runtime_.clock.now() - before) * (factor - 1)));
  }

 private:
  Runtime& runtime_;
  std::span<const Fault> faults_;
};

}  // namespace weft
