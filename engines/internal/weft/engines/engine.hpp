// What all engines have in common. docs/engines.md says what each promises.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>

#include "weft/core/engine_cache.hpp"
#include "weft/core/history.hpp"
#include "weft/engines/detail/any_program.hpp"
#include "weft/engines/snapshots.hpp"
#include "weft/engines/thresholds.hpp"
#include "weft/io/load.hpp"

namespace weft {

enum class EngineKind : std::uint8_t { sync, async, async_serializable, chromatic, locking, disk };
enum class Consistency : std::uint8_t { vertex, edge, full };
enum class Schedule : std::uint8_t { fifo, priority, sweep };

constexpr bool runs_scopes(EngineKind kind) {
  return kind == EngineKind::chromatic || kind == EngineKind::locking;
}

constexpr bool has_queues(EngineKind kind) {
  return kind != EngineKind::sync && kind != EngineKind::chromatic && kind != EngineKind::disk;
}

/// The weakest model under which the program's updates are serializable.
Consistency safe_consistency(const detail::AnyScopeProgram& program);

/// The engine in memory whose meaning the program has on the disk engine: supersteps, GAS updates
/// in a serial order, or update functions by colour.
EngineKind model_on_disk(const detail::AnyProgram& program);
/// Adds what the disk engine will hold for this program.
void add_disk_needs(const detail::AnyProgram& program, DiskOptions& options);

struct EngineOptions {
  EngineKind kind = EngineKind::sync;
  Consistency consistency = Consistency::edge;
  Schedule schedule = Schedule::fifo;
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
  /// What `model_on_disk` says.
  EngineKind on_disk = EngineKind::sync;
  /// If set, told now and then how far the job has come.
  std::function<void(const std::string&)> on_progress;
  /// If set, told of each total, before `finalize`.
  std::function<void(ByteView)> on_total;
  /// If set, told the size of each batch of updates, before anything that it wrote or scheduled is
  /// sent or saved. It may block.
  std::function<void(std::uint64_t)> on_updates;
  /// A `cache` must only ever be used with the same.
  Thresholds thresholds{};

  /// What decides the meaning of a run, and so how it is judged.
  EngineKind model() const { return kind == EngineKind::disk ? on_disk : kind; }
};

/// The branches of the protocols that tests must show to be reached.
enum class Path : std::uint8_t {
  tiled_gather,
  row_gather,
  early_apply,
  pull,
  push,
  burst,
  delta_posted,
  lock_wait,
  lock_forwarded,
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

  /// Adds another worker's counts.
  void operator+=(const EngineResult& more) {
    updates += more.updates;
    for (std::size_t i = 0; i < paths.size(); ++i) paths[i] += more.paths[i];
  }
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
/// engine runs scopes, and on disk exactly for that engine. It and the messenger must outlive the
/// engine.
std::unique_ptr<Engine> make_engine(Messenger& messenger, const Shard& shard,
                                    const detail::AnyProgram& program,
                                    const EngineOptions& options);

}  // namespace weft
