// Runs a job on a simulated cluster, in this thread. The run is a function of its arguments.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "weft/core/runtime.hpp"
#include "weft/sim/file_system.hpp"
#include "weft/sim/order.hpp"
#include "weft/sim/profile.hpp"

namespace weft::sim {

inline constexpr std::uint32_t max_workers = 4096;

struct Trace {
  /// Covers every event: its time, worker and kind, and the bytes of each frame and write.
  std::uint64_t hash = 0;
  std::uint64_t events = 0;
  Duration end{};
  /// Those between the milestones `compute` and `computed`, once both are noted.
  std::uint64_t computing_events = 0;
};

struct Cluster {
  Profile profile;
  std::uint32_t workers = 1;
  /// Threads per worker; 0 means one per core of the profile. More than its cores gain nothing.
  unsigned threads = 0;
  std::uint64_t seed = 0;
  RecoveryPolicy recovery{};
  /// Set it if the job has heartbeats. They never cease, so they would hide a deadlock.
  std::optional<Duration> failure_timeout{};
  Order order{};

  /// If set, it is given the trace even when the run throws.
  Trace* trace = nullptr;
  /// If set, called between events, with the worker of the last. It may throw, to end the run.
  std::function<void(const Trace&, WorkerId)> after_event{};
};

/// Runs `main` on every worker until all have ended. A worker that throws is lost to the others,
/// and the root cause is thrown from here. A job that can never end throws InvariantError.
///
/// At a recovery, `main` starts again on new nodes with new links. Those of earlier attempts that
/// are still alive run on, among themselves and on the same files, until the newest have ended.
Trace simulate(const Cluster& cluster, FileSystem& files, const WorkerMain& main);

}  // namespace weft::sim
