// What all engines have in common. docs/engines.md says what each promises.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>

#include "weft/core/engine_cache.hpp"
#include "weft/core/history.hpp"
#include "weft/engines/catalog.hpp"
#include "weft/engines/detail/any_program.hpp"
#include "weft/engines/site.hpp"
#include "weft/engines/snapshots.hpp"
#include "weft/engines/thresholds.hpp"
#include "weft/io/load.hpp"

namespace weft {

/// The weakest model under which the program's updates are serializable.
Consistency safe_consistency(const detail::AnyScopeProgram& program);

/// The disk engine, with the meaning that this program has on it: supersteps, GAS updates in a
/// serial order, or update functions by colour.
EngineType settled_on_disk(EngineType disk, const detail::AnyProgram& program);
/// Adds what the disk engine will hold for this program.
void add_disk_needs(const detail::AnyProgram& program, DiskOptions& options);

struct EngineOptions {
  EngineType type = Catalog().engines().front();
  Consistency consistency = Consistency::edge;
  scheduler::AnyScheduler scheduler = Catalog().schedulers().front();
  /// Vertices in flight on each worker.
  std::uint32_t pipeline = 1000;
  std::uint32_t staleness = 0;
  /// Supersteps, or the chromatic engine's sweeps.
  std::optional<std::uint64_t> max_supersteps;
  /// A worker that runs more updates than this throws InvariantError: the job does not end.
  std::optional<std::uint64_t> max_updates;
  bool record_history = false;
  /// Only for a GAS program with a `delta`, on an engine that does not run scopes.
  bool delta_cache = false;
  /// If set, the engine goes on from the newest, and takes more when they are due. It must be open.
  Snapshots* snapshots = nullptr;
  /// If set, it is the shard's graph, and only the engine will read its edges. The engine may then
  /// free those that it has laid out anew.
  LocalGraph* consumable = nullptr;
  /// If set, the engine takes its layouts from here, and leaves here those that it makes. It must
  /// only ever be used with this shard. All workers have one, or none.
  EngineCache* cache = nullptr;
  /// Needed if edges are to be added to it: the shard.
  Shard* growing = nullptr;
  /// Whether `for_each_edge` will be called after the run.
  bool is_inspected = false;
  /// If set, told now and then how far the job has come.
  std::function<void(const std::string&)> on_progress;
  /// If set, told of each total, before `finalize`.
  std::function<void(ByteView)> on_total;
  /// If set, told once how long a long run will take, where its program knows.
  std::function<void(const std::string&)> on_forecast;
  /// If set, told the size of each batch of updates, before anything that it wrote or scheduled is
  /// sent or saved. It may block.
  std::function<void(std::uint64_t)> on_updates;
  /// If set, asked at each of a protocol's fault points, by its place in the declaration, whether a
  /// fault strikes there. It may block.
  std::function<bool(std::size_t)> on_fault_point;
  /// A `cache` must only ever be used with the same.
  Thresholds thresholds{};
};

/// What the engine declares, unless the consistency is too weak for the program.
protocol::Isolation promised_isolation(const EngineOptions& options,
                                       const detail::AnyProgram& program);

/// The branches of the protocols that tests must show to be reached.
enum class Path : std::uint8_t {
  tiled_gather,
  row_gather,
  early_apply,
  pull,
  push,
  burst,
  delta_posted,
  ghost_sent,
  ghost_current,
  ghost_written,
  scheduled_in_flight,
  fork_yielded,
  cancel_granted,
  cancel_too_late,
  marker_restarted,
  paused,
  total_on_the_run,
  saved_before_update,
  saved_before_record,
  saved_from_link,
  interval_read,
  interval_skipped,
  window_slid,
  run_in_levels,
  count
};

struct EngineResult {
  std::uint64_t supersteps = 0;
  std::uint64_t updates = 0;
  std::array<std::uint64_t, raw(Path::count)> paths{};
  /// The aggregator's last result, before `finalize`.
  Bytes total;
  /// The program's `done` ended the job, so tasks may be left.
  bool ended_by_total = false;
  /// Attempts that a protocol dropped.
  std::uint64_t aborts = 0;
  /// A protocol's own, in order of name.
  std::vector<std::pair<std::string, std::uint64_t>> counters;

  /// Adds another worker's counts.
  void operator+=(const EngineResult& more);
  /// 0 if there is none.
  std::uint64_t counter(std::string_view name) const;
  std::uint64_t& operator[](Path path) { return paths[raw(path)]; }
  std::uint64_t operator[](Path path) const { return paths[raw(path)]; }
};

/// How far one worker has come.
struct Progress {
  std::uint64_t updates = 0;
  std::uint64_t supersteps = 0;
  std::uint64_t color_steps = 0;
  /// Its vertices that have begun, and wait for locks or forks.
  std::uint64_t waiting = 0;
  /// A protocol's turns and batches of attempts.
  std::uint64_t protocol_steps = 0;
};

/// One replica, in words. What does not apply is empty.
struct ReplicaState {
  std::string data{};
  std::string task{};
  std::string locks{};
  std::vector<std::string> edges{};
};

class Engine {
 public:
  virtual ~Engine() = default;

  /// Collective; blocks until the job has ended. The counts are this worker's own.
  virtual EngineResult run() = 0;
  virtual const detail::Kernel& kernel() const = 0;
  /// Visits the edges that have data and a master here.
  virtual void for_each_edge(FunctionRef<void(const Datum&, ByteView)> /*visit*/) const {}

  /// These two are for whoever looks on while `run` is blocked.
  virtual Progress progress() const = 0;
  /// It needs `has_data`.
  virtual ReplicaState state_of(LocalId replica) const = 0;
  /// Every replica has its first value.
  bool has_data = false;
  /// Those values are a snapshot's.
  bool is_restored = false;

  /// This worker's part, if it was asked for.
  History history;
  /// What the snapshot that it went on from held of earlier workers' histories.
  std::vector<History> earlier_histories;

  /// Gives up both.
  std::vector<History> take_histories() {
    earlier_histories.push_back(std::move(history));
    return std::move(earlier_histories);
  }
};

/// Collective; blocks while it lays out the shard. The shard must be an edge cut exactly if the
/// engine needs one, and on disk exactly if the engine is. It and the messenger must outlive the
/// engine.
std::unique_ptr<Engine> make_engine(Messenger& messenger, const Shard& shard,
                                    const detail::AnyProgram& program,
                                    const EngineOptions& options);

}  // namespace weft
