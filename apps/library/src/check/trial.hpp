// One run of a scenario with its judgment, here or in a child process.
#pragma once

#include "check/judge.hpp"

namespace weft {

/// Why a run was not judged.
enum class Excuse : std::uint8_t { none, refused, too_slow };

/// All that a search keeps of a run.
struct TrialResult {
  Judgment judgment{};
  Excuse excuse = Excuse::none;
  EngineResult engine{};
  double load_seconds = 0;
  double compute_seconds = 0;
  std::uint64_t faults = 0;
  std::uint64_t faults_struck = 0;
  std::uint64_t snapshots = 0;
  std::uint64_t recoveries = 0;
  bool is_restored = false;
  std::uint64_t trace_hash = 0;
  /// Of simulated work.
  std::uint64_t cost = 0;
  /// The events of the engine's run, if that ended.
  std::uint64_t steps = 0;

  bool has(Symptom symptom) const;
  bool is_endless() const;
};

/// Lets the pulse show how the scenario gets on, and how long a call of its program may take.
void follow_stages(Scenario& scenario, net::Pulse& pulse);

/// In this process. If it `repeats`, a run without a flaw must come out the same a second time.
/// Throws InputError if the scenario cannot be run.
TrialResult run_trial(Scenario scenario, net::Pulse* pulse, bool repeats = false);
/// For a task that returned an encoded TrialResult, or crashed or hung in `run_trial`. Throws what
/// it threw.
TrialResult result_of(const net::TaskEnd& end);
/// One of those two ways.
TrialResult run_trial_safely(const Scenario& scenario, bool in_process);

}  // namespace weft
