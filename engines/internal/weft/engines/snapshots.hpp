// Takes a job's snapshots and restores them. docs/recovery.md says what users see.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "weft/core/lifeline.hpp"
#include "weft/core/shard.hpp"
#include "weft/engines/snapshot_files.hpp"

namespace weft {

/// In the identity of a program of steps. It passes over a snapshot without this, whose values are
/// those of another model.
inline constexpr const char* steps_setting = "steps";

struct SnapshotOptions {
  /// Where to write them. Empty for none.
  std::string folder;
  /// Where to continue from. Empty to start afresh.
  std::string resume;
  /// Unset for Young's interval.
  std::optional<Duration> every;
  /// The mean time between failures of one worker.
  Duration mtbf = std::chrono::hours(24 * 365);
  /// Only on the locking engine.
  bool asynchronous = false;
  /// Whether they hold the history up to their cut. The engine must then record one.
  bool with_history = false;
  Identity identity;
  /// Whether the job starts from the beginning if `resume` has no snapshot.
  bool may_resume_nothing = false;

  /// If set, worker 0 calls them. They must not block.
  std::function<void(const std::string&)> on_warning;
  std::function<void(const Manifest&)> on_commit;

  bool is_used() const { return !folder.empty() || !resume.empty(); }
};

/// A file that a job has read beside its graph.
struct FilePrint {
  std::string path;
  /// Of its content.
  std::string checksum;
};

/// The interval that loses the least time, to first order, to snapshots and failures together.
Duration youngs_interval(Duration cost, Duration mtbf, std::uint32_t workers);

/// A row while an engine fills it in.
struct RowDraft {
  std::uint64_t version = 0;
  std::uint8_t functions = 0;
  float priority = 0;
  Writer value;
  Writer aside;

  /// It points into the draft.
  Row as_row(const Datum& key) const {
    return {key, version, functions, priority, value.written(), aside.written()};
  }
  void clear() {
    version = functions = 0;
    priority = 0;
    value.clear();
    aside.clear();
  }
};

/// One worker's part of a consistent cut. Its rows are its masters, by local id, and then `edges`.
struct Capture {
  /// With this worker's own count of updates.
  Position position;
  std::vector<History> histories;
  /// Those that this worker saves, the same in every capture.
  std::span<const Datum> edges;
  /// Tasks call it.
  std::function<void(std::uint64_t row, RowDraft&)> fill;
};

struct Restored {
  /// Only worker 0 has the count of updates.
  Position position;
  /// Some of those of the workers that took the snapshot.
  std::vector<History> histories;
};

/// Whether some fiber is at a kind of work, for whoever looks on.
class WorkFlag {
 public:
  /// It is set until the result is dropped.
  [[nodiscard]] auto raise() {
    ++fibers_;
    const auto lower = [](WorkFlag* flag) { --flag->fibers_; };
    return std::unique_ptr<WorkFlag, decltype(lower)>(this, lower);
  }
  explicit operator bool() const { return fibers_ > 0; }

 private:
  std::uint32_t fibers_ = 0;
};

class SnapshotFolder;
class SnapshotWriter;

class Snapshots {
 public:
  /// Blocks. All workers make one at the same point. It throws InputError for whatever can be
  /// refused before the graph is loaded. The first two arguments must outlive it.
  Snapshots(Messenger& messenger, Lifeline& lifeline, SnapshotOptions options);
  ~Snapshots();

  /// Collective; blocks. Takes over the folder. The shard must outlive the later calls.
  void open(const Shard& shard, bool is_edge_cut, std::vector<FilePrint> files);
  /// Collective; blocks. If there is a whole snapshot to go on from, it passes the rows of this
  /// worker's masters, then those of `edges`, to `set`, in a task.
  std::optional<Restored> restore(std::span<const Datum> edges,
                                  FunctionRef<void(std::uint64_t, const Row&)> set);
  /// The same for a graph on disk. `take` may block, and must leave no row in the stream.
  std::optional<Restored> restore(FunctionRef<void(RowStream&)> take);

  bool are_asynchronous() const { return options_.asynchronous; }
  bool resumes() const { return !options_.resume.empty(); }
  bool keep_history() const { return options_.with_history; }
  /// Blocks briefly. Whether this worker wants one. It never does while one is under way.
  bool is_due();
  /// Every worker calls it once the job has decided on one, and later one of the next two.
  void begin();
  /// Blocks while it copies the rows. They are written in the background.
  void take(const Capture& capture);
  /// For a graph on disk, with `rows` in place of the capture's. Blocks until they are written.
  void take(const Capture& capture, RowSource rows);
  /// For a capture whose rows will not change.
  void take_later(Capture capture);
  /// Blocks until all that were taken are committed.
  void settle();

  /// These block. They go before and after the job commits its output.
  void check_claim();
  void mark_finished();

  std::uint64_t restored_updates() const { return restored_updates_; }
  /// The snapshot that the job went on from.
  std::optional<std::uint64_t> restored_id() const { return restored_id_; }

  /// Rows are being copied, or the job waits until they are written.
  WorkFlag saving;
  WorkFlag restoring;

 private:
  /// Collective; blocks. Finds the newest snapshot that `read` finds whole, and calls `deliver`.
  std::optional<Restored> restore_by(
      FunctionRef<std::vector<History>(const std::string& folder, const Manifest&)> read,
      FunctionRef<void()> deliver);
  bool must_resume() const { return !options_.resume.empty() && !options_.may_resume_nothing; }
  /// On worker 0; blocks. The folders and ids that the job may go on from, oldest first.
  std::vector<std::pair<std::string, std::uint64_t>> find_candidates();
  /// On worker 0; blocks. Throws InputError if the newest that can be read is not of this job.
  void refuse_strangers();
  void refuse_if_stranger(const std::string& folder, const Manifest& manifest) const;
  void warn(const std::string& damage) const;

  Messenger& messenger_;
  Lifeline& lifeline_;
  SnapshotOptions options_;
  /// Whether what the folder holds is of an earlier job.
  bool starts_afresh_;
  const Shard* shard_ = nullptr;
  GraphPrint graph_;
  std::vector<FilePrint> files_;
  std::uint64_t restored_updates_ = 0;
  std::optional<std::uint64_t> restored_id_;
  /// Only on worker 0.
  std::unique_ptr<SnapshotFolder> folder_;
  std::unique_ptr<SnapshotWriter> writer_;
};

}  // namespace weft
