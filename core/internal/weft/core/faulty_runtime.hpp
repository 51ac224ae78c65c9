#pragma once

#include <memory>
#include <span>

#include "weft/core/fault.hpp"
#include "weft/core/lifeline.hpp"
#include "weft/core/runtime.hpp"

namespace weft {

/// Wraps a runtime, real or simulated, so that it suffers faults.
class FaultyRuntime {
 public:
  /// The first three must outlive it.
  FaultyRuntime(Runtime& inner, Lifeline& lifeline, std::span<const Fault> faults,
                FaultListener on_struck);
  ~FaultyRuntime();

  Runtime& runtime();
  /// The worker has come to so many more updates. It blocks for ever if a crash is due at one.
  void count_updates(std::uint64_t updates);
  /// The worker has come to a protocol's fault point. Returns whether a fault asks for the rare
  /// path. It blocks for ever if a crash is due there.
  bool reach_point(std::string_view name);
  /// Blocks until no frame is held back.
  void drain();

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace weft
