// Runs a scenario, and keeps all that the oracles need.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "weft/apps/scenario.hpp"
#include "weft/engines/serial.hpp"
#include "weft/sim/oracles.hpp"

namespace weft {

/// A snapshot, as it was read at its commit.
struct SnapshotCopy {
  Manifest manifest;
  GraphData data;
  sim::Holdings holdings;
  History history;
};

/// What a run left on all its workers.
struct RunRecord {
  sim::Trace trace;
  JobReport report;
  /// Why the job did not end well, or empty. Then there are no data, and the history and the count
  /// of updates are as far as the workers had come.
  std::string failure;
  Symptom symptom = Symptom::other;
  bool was_given_up = false;
  bool failed_to_write = false;
  bool began_from_snapshot = false;
  History history;
  GraphData data;
  /// The output of all workers: one of these. The second starts with `source` and `target`.
  VertexRows rows;
  ColumnSet edge_rows;

  /// Only if the scenario has that property: the first few and the last few.
  std::vector<SnapshotCopy> snapshots;
  /// What was wrong with the stored snapshots, or empty.
  std::string stored_fault;
};

/// Gathers what the workers of a job's last attempt leave behind.
class Collector {
 public:
  /// Sets the job's `inspect`, and adds to its `watch`.
  explicit Collector(Job& job);
  Collector(const Collector&) = delete;
  Collector& operator=(const Collector&) = delete;

  /// Once no worker is left.
  RunRecord finish(std::string failure) &&;

 private:
  /// Whether the worker is of the newest attempt. Forgets what older ones left.
  bool is_newest(const Runtime& runtime);
  void inspect(const WorkerView& worker, bool has_result);

  std::uint64_t attempt_ = 0;
  bool began_from_snapshot_ = false;
  std::uint64_t updates_ = 0;
  std::vector<History> histories_;
  RunRecord record_;
};

/// The files that a scenario's job sees, and the job as it runs on them.
struct Stage {
  explicit Stage(const Scenario& scenario);

  std::unique_ptr<Storage> host;
  sim::FileSystem files;
  Job job;
};

/// What an `after_event` throws to leave a run is derived from this. Anything else that is no Error
/// is taken for the program's.
struct LeavingRun {};

/// Throws InputError if the scenario cannot be run.
RunRecord run_scenario(const Scenario& scenario);

/// One sentence on what the program threw.
std::string account_of_exception(const std::exception_ptr& thrown);

/// Whether the job failed because of the scenario's `full-disk` fault, as it may.
bool met_full_disk(const Scenario& scenario, const RunRecord& record);

/// The same job without snapshots, faults and an order, and not to be judged.
Scenario calmed(Scenario scenario);

/// Writes what the run's job would have written.
void write_recorded_result(const Scenario& scenario, const RunRecord& record, Output& output);

/// Loads the scenario's graph into the memory of so many simulated workers, and calls `use` on
/// each.
void with_shards(const Scenario& scenario, std::uint32_t workers,
                 FunctionRef<void(Messenger&, const Loaded&)> use);
/// The same on the scenario's stage. While that lives, `use` may keep what was loaded.
void with_shards(Stage& stage, const Scenario& scenario, std::uint32_t workers,
                 FunctionRef<void(Messenger&, Loaded&)> use);

}  // namespace weft
