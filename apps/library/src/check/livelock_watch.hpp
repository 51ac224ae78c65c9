#pragma once

#include <list>
#include <map>

#include "weft/apps/scenario.hpp"

namespace weft {

/// The job does not end.
class Livelock : public Error {
 public:
  using Error::Error;
};

/// An optional scenario has taken too long to be worth its end.
class GivenUp : public Error {
 public:
  using Error::Error;
};

/// Past this many, a job on so many vertices is in a livelock.
std::uint64_t most_supersteps(const Scenario& scenario, std::uint64_t vertices);

/// Ends a simulated job that passes its budget, and says which vertices were still running.
class LivelockWatch {
 public:
  /// Adds to the job's `watch` and the cluster's `after_event`, which then throws.
  LivelockWatch(const Scenario& scenario, Job& job, sim::Cluster& cluster);
  LivelockWatch(const LivelockWatch&) = delete;
  LivelockWatch& operator=(const LivelockWatch&) = delete;

 private:
  struct Watched {
    WorkerView worker;
    /// How often each vertex has run, in the history up to `counted`.
    std::map<GlobalId, std::uint64_t> runs{};
    std::size_t counted = 0;
  };

  void look(std::uint64_t events);
  /// What the worker has passed, or nothing.
  std::string excess_of(Watched& watched) const;
  void note_spinners(const WorkerView& worker);
  [[noreturn]] void give_account() const;

  const Scenario& scenario_;
  std::optional<std::uint64_t> max_updates_;
  /// An order may starve the one that a vertex spins for. These updates are not held against it.
  std::uint64_t unfair_steps_;
  std::list<Watched> workers_;
  /// Of all workers: their updates, and their protocols' steps when that count last changed.
  std::uint64_t updates_ = 0;
  std::uint64_t steps_at_commit_ = 0;
  std::string excess_;
  /// Of the looks since then.
  std::uint64_t looks_ = 0;
  /// With their data.
  std::map<GlobalId, std::string> spinners_;
};

}  // namespace weft
