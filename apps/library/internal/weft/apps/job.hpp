// What each worker does for `weft run` and `weft info`. It lies above the seam.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "weft/apps/activity.hpp"
#include "weft/apps/choice.hpp"
#include "weft/apps/output.hpp"
#include "weft/core/fault.hpp"
#include "weft/io/held_graph.hpp"
#include "weft/io/load.hpp"
#include "weft/io/preview.hpp"
#include "weft/io/result_table.hpp"

namespace weft {

struct NamedVertex {
  std::string flag;
  std::string id;
};

/// How the user asked for the program, so that a stored file can say so again.
struct Invocation {
  struct Option {
    std::string flag;
    /// For a switch, `on` or `off`.
    std::string value;
    bool is_switch = false;
  };

  std::string program;
  /// The program's own. Those of a flag that is repeated are side by side.
  std::vector<Option> options{};
  std::optional<std::uint64_t> iterations{};

  bool has_option(std::string_view flag) const;
};

/// One worker, while its engine lives.
struct WorkerView {
  Runtime& runtime;
  const Shard& shard;
  Engine& engine;
  const detail::AnyProgram& program;
};

/// How far one worker has come.
struct JobStatus {
  /// In words, of which the first names the phase.
  std::string text;
  /// Of the phase, or 0 if that is not known.
  double share = 0;
  WorkerId worker{};
  std::uint64_t updates = 0;
  std::uint64_t supersteps = 0;
  std::uint64_t bytes_sent = 0;
  std::uint64_t snapshots = 0;
  std::uint64_t recoveries = 0;
};

struct Job {
  LoadOptions load;
  /// Without a program, the job only describes the graph.
  std::optional<Plan> plan;
  /// Where worker 0 writes the table. If empty, the report has a preview.
  std::string output;
  TableFormat format = TableFormat::tsv;
  /// If set, each worker tells it now and then what is going on.
  std::function<void(const JobStatus&)> on_progress;
  /// They take the place of what the program's VertexOptions of these flags name.
  std::vector<NamedVertex> vertices;
  EngineOptions engine;
  /// Where worker 0 writes the history, if anywhere.
  std::string history;
  /// If set, each worker calls it when its engine has ended, with its part of the history. After a
  /// recovery, so may one that has been replaced. It must not block.
  std::function<void(const WorkerView&, std::vector<History>)> inspect;
  /// If set, each worker calls it once its engine is made, and drops the result while that lives.
  std::function<std::shared_ptr<void>(const WorkerView&)> watch;

  Invocation invocation;
  /// Its identity follows from the rest of the job.
  SnapshotOptions snapshots;
  std::vector<Fault> faults;
  /// If set, the workers send heartbeats.
  std::optional<Duration> failure_timeout;
  /// If set, each worker calls it as it ends, well or not. It must not block.
  std::function<void(Activity)> on_activity;
  /// If set too, each worker shows it the activity so far after every sample. It must not block.
  std::function<void(const Activity&)> on_sample;
  /// If set, whatever launched the workers tells it why each recovery begins.
  std::function<void(const std::string&)> on_recovery;
  /// If set, worker 0 tells it whatever new the program has to say of a total.
  std::function<void(const std::string&)> on_total;
  /// If set, worker 0 tells it how long a long run will take.
  std::function<void(const std::string&)> on_forecast;

  /// If set, each worker calls it with its range of the rows. It must not block.
  std::function<void(WorkerId, ColumnSet)> on_rows;

  /// Without its options.
  Description description;
  /// The files that the program's options name.
  std::vector<std::string> side_files;
  std::size_t preview_rows = 10;
  /// If false, it only computes, for `inspect`.
  bool has_result = true;
  /// Further programs on the same load, whose columns follow this one's. Of each, only the plan,
  /// the description, the engine and its cut count.
  std::vector<Job> further;
  /// If set, each worker calls it for the faults that strike it, but for those that struck in an
  /// earlier attempt.
  FaultListener on_fault;

  std::vector<std::string> folder_files() const;
};

/// Gives the job the algorithm's plan and description, and an engine. Returns a warning, or
/// nothing. Throws InputError for options that cannot work.
std::string assign_algorithm(Job& job, const AnyAlgorithm& algorithm, const EngineRequest& request);

/// One of several programs on one load.
struct ProgramReport {
  std::string name;
  std::string engine;
  std::uint64_t supersteps = 0;
  std::uint64_t updates = 0;
  double compute_seconds = 0;
  std::vector<Figure> figures;
};

struct DegreeFacts {
  std::uint64_t most_in = 0;
  std::uint64_t most_out = 0;
  std::uint64_t without_in = 0;
  std::uint64_t without_out = 0;
  std::uint64_t isolated = 0;
};

/// Worker 0's account of a job.
struct JobReport {
  InputFacts input;
  GraphFacts graph;
  /// Only without a program.
  DegreeFacts degrees;
  /// Summed over the workers.
  EngineResult engine;

  /// By the runtime's clock. Loading includes the engine's layout, and computing any recoveries.
  double load_seconds = 0;
  double compute_seconds = 0;
  /// By all workers, while computing.
  std::uint64_t bytes_sent = 0;
  PreviewRows preview;
  /// Over all attempts.
  std::uint64_t snapshots = 0;
  std::uint64_t recoveries = 0;
  std::uint64_t restored_updates = 0;
  Summary summary;
  /// Only if there are several. The counts above are then their sums.
  std::vector<ProgramReport> programs;
  /// Of the job's faults, those that took effect on any worker in any attempt. No worker knows
  /// that, so whatever launched them sets it.
  std::uint64_t faults_struck = 0;
};

/// One worker's part of the input, and the program as that input has settled it.
struct Loaded : detail::Prepared {
  std::shared_ptr<Layout> layout;
  bool is_edge_cut = false;
  /// Set if the job may have read files beside its graph. The program may still read through it.
  std::shared_ptr<FilesRead> files_read{};
  /// Of those files.
  std::vector<std::string> warnings{};

  Shard& shard() const { return layout->shard; }
};

/// Where a job's graph comes from, if not straight from its files.
struct GraphSource {
  HeldGraph* held = nullptr;
  /// Whether the run may use the graph up.
  bool is_last = true;
};

/// Collective; blocks. Loads the job's input as its program needs it, and prepares the program.
/// `on_read` is as in InputOptions.
Loaded load_job(Messenger& messenger, const Job& job, GraphSource source = {},
                std::function<void(double)> on_read = {});

inline constexpr Duration default_failure_timeout = std::chrono::seconds(30);

/// A job with snapshots or faults is given replacements for lost workers.
RecoveryPolicy recovery_for(const Job& job);

/// Places in a job's list of faults.
using StruckFaults = std::set<std::uint64_t>;
/// Adds to the job's `on_fault`. The set grows as the job runs in this process, well or not.
std::shared_ptr<const StruckFaults> follow_faults(Job& job);

/// Throws InputError if its snapshots or faults do not suit its engine or so many workers.
void check_job(const Job& job, std::uint32_t workers);

/// Collective; blocks. One attempt at the job.
JobReport run_job(Runtime& runtime, const Job& job);

}  // namespace weft
