// One worker, as a protocol sees it. docs/protocols.md is the guide.
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "weft/core/detail/codec.hpp"
#include "weft/core/detail/ids.hpp"
#include "weft/core/random.hpp"

namespace weft {

enum class Consistency : std::uint8_t { vertex, edge, full };

namespace protocol {

/// A copy of a vertex. Each worker numbers its own from 0: first its masters, then its ghosts.
struct Replica {
  WorkerId worker{};
  /// As that worker numbers it.
  LocalId vertex{};
};

/// What an attempt read, and perhaps wrote: a vertex, or the data of an edge.
struct Use {
  /// The master of that vertex. For an edge, the master of the neighbour at its other end, which is
  /// the only other vertex that may write it.
  Replica master{};
  /// 0 for a vertex. Otherwise a name for the edge, which only Weft reads.
  std::uint64_t edge = 0;
  /// The one that it read. Versions count the writes from 0.
  std::uint64_t version = 0;
  bool is_written = false;
};

/// Weft implements it. A call that breaks a rule given here throws InvariantError, which names the
/// rule. That ends the job, even if it is caught. Every LocalId is this worker's.
///
/// A task is **queued** until `take`. It is then **taken** until `run`, `commit` or `put_back`.
/// From `attempt` until `commit` or `abort`, it is also **attempted**.
class Site {
 public:
  virtual ~Site() = default;

  virtual WorkerId self() const = 0;
  virtual std::uint32_t workers() const = 0;
  /// --consistency, or else the weakest model that is safe for the program.
  virtual Consistency consistency() const = 0;
  /// --staleness.
  virtual std::uint32_t staleness() const = 0;

  // The graph. Spans of it last as long as the protocol.

  virtual std::uint32_t masters() const = 0;
  /// What `Vertex::id` gives.
  virtual std::uint64_t id_of(LocalId vertex) const = 0;
  virtual Replica master_of(LocalId vertex) const = 0;
  /// By worker. Those workers hold the masters of its other neighbours.
  virtual std::span<const Replica> ghosts_of(LocalId master) const = 0;
  /// The vertex's replica on the next higher worker that has one.
  virtual std::optional<Replica> next_replica(LocalId vertex) const = 0;
  /// The masters here that are the vertex or its neighbours: ascending, and each once.
  virtual std::span<const LocalId> masters_in_scope(LocalId vertex) = 0;
  /// The program's own colours, numbered from 0 without gaps. If it has none, all have colour 0.
  virtual std::uint32_t colors() const = 0;
  virtual std::uint32_t color_of(LocalId master) const = 0;

  // Tasks.

  /// False while Weft pauses the job for a total or a snapshot, or while links are congested. Tasks
  /// that are taken must still come to an end then.
  virtual bool may_start() const = 0;
  /// Whether it may start, a task is queued, and the pipeline has room.
  virtual bool has_task() const = 0;
  /// Needs `has_task`. Returns the master that the scheduler puts first.
  virtual LocalId take() = 0;
  /// Queues a taken task again. It must not be attempted.
  virtual void put_back(LocalId master) = 0;

  // Updates. They read this worker's replicas as those are. A commit sends written ghosts to their
  // masters, written edges to their other ends, and new tasks to their vertices. It leaves the
  // ghosts of written masters stale.

  /// Only in `on_turn`, for taken tasks that are not attempted. Runs their updates side by side,
  /// and commits them. Each sees the data from before the call.
  virtual void run(std::span<const LocalId> masters) = 0;
  /// The same, but each writes to private copies, and waits for `commit` or `abort`.
  virtual void attempt(std::span<const LocalId> masters) = 0;
  /// For an attempted task, and valid while it is: each datum once, in order of worker, vertex and
  /// edge.
  virtual std::span<const Use> uses_of(LocalId master) = 0;
  /// The present version here of what was used. `use.master` must be on this worker. For a vertex,
  /// `Use{master}` will do. A lone worker may count versions only from its first attempt.
  virtual std::uint64_t version_of(const Use& use) const = 0;
  /// If the update threw, this throws the same. So an update that failed on stale data can abort.
  virtual void commit(LocalId master) = 0;
  /// Drops all that the attempt did. The task stays taken.
  virtual void abort(LocalId master) = 0;

  // Ghosts. Neither call sends a version to a ghost that has it.

  /// Sends a master to its ghost on that worker.
  virtual void refresh(LocalId master, WorkerId worker) = 0;
  /// Sends each master that was written since the last call to all its ghosts.
  virtual void publish() = 0;

  // Time.

  /// This worker's round, from 1. If the protocol bounds staleness, a vertex commits at most once
  /// in each.
  virtual std::uint32_t round() const = 0;
  virtual void end_round() = 0;
  /// By this worker's own clock, which faults may bend.
  virtual std::chrono::nanoseconds now() const = 0;
  /// Calls `on_timer(token)` once, after `delay`: up to a day. The job neither pauses nor ends
  /// while a timer is set.
  virtual void set_timer(std::chrono::nanoseconds delay, std::uint64_t token) = 0;
  /// Drops the timers that have this token.
  virtual void cancel_timers(std::uint64_t token) = 0;

  // Testing and measuring.

  /// The only randomness with which a run repeats from its seed.
  virtual RandomStream& random() = 0;
  /// Whether a fault asks the protocol to take its rare path here. The name must be declared.
  virtual bool fault_point(std::string_view name) = 0;
  /// A count that starts at 0. The statistics give its sum over the workers.
  virtual std::uint64_t& counter(std::string_view name) = 0;
  /// Counts the protocol's own work, beyond a little for each call here, as simulated time. Adding
  /// up one number is about 1.
  virtual void charge(std::uint64_t work) = 0;

 private:
  template <class... Messages>
  friend class Protocol;
  /// Starts a message, whose fields go to the result.
  virtual Writer& post(WorkerId to, std::uint8_t kind) = 0;
};

}  // namespace protocol
}  // namespace weft
