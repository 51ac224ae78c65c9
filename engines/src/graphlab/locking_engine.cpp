// Invariant: an update runs only while it holds a write lock on its vertex and a lock on each
// neighbour, and its copies of them are current. Locks live with masters. Every scope takes its
// locks in order of (worker, local id), so no cycle of waiting can form.
//
//   lock      passes along the scope's workers in order; each takes its part, then forwards it
//   grant     from each of them to the scope's own worker, after the ghosts that were stale
//   (the update runs once all have granted)
//   release   to each of them, after what the update wrote and scheduled
//
// Links keep their order, so data always arrive before the grant or release that depends on them.
// Under vertex consistency there are no locks, and writes go to all ghosts at once.
#include <fmt/core.h>

#include <algorithm>

#include "graphlab/chandy_lamport.hpp"
#include "graphlab/lock_chains.hpp"
#include "graphlab/lock_table.hpp"
#include "graphlab/scope_store.hpp"
#include "shared/conductor.hpp"
#include "shared/task_queue.hpp"

namespace weft {
namespace {

/// To take it, to see whether its ghost is stale, and to free it.
constexpr Work work_per_lock = 8;

/// For each replica, the masters here that its scope covers: ascending, and each once.
Adjacency list_locks(const LocalGraph& graph) {
  Adjacency locks;
  locks.offsets.push_back(0);
  locks.neighbors.reserve(2 * graph.in.neighbors.size() + graph.master_count);
  for (std::uint32_t v = 0; v < graph.ids.size(); ++v) {
    Array<LocalId>& all = locks.neighbors;
    for (const Adjacency* side : {&graph.in, &graph.out})
      all.insert(all.end(), side->row(LocalId{v}).begin(), side->row(LocalId{v}).end());
    const auto first = [&] {
      return all.begin() + static_cast<std::ptrdiff_t>(locks.offsets.back());
    };
    if (graph.rows_by_id) {
      std::sort(first(), all.end());
    } else {
      std::inplace_merge(first(), first() + std::ssize(graph.in.row(LocalId{v})), all.end());
    }
    all.insert(std::lower_bound(first(), all.end(), LocalId{v}), LocalId{v});
    all.erase(
        std::unique(first(), std::lower_bound(first(), all.end(), LocalId{graph.master_count})),
        all.end());
    locks.offsets.push_back(all.size());
  }
  return locks;
}

class LockingEngine final : public Engine {
 public:
  explicit LockingEngine(const EngineSetup& setup)
      : messenger_(setup.messenger),
        options_(setup.options),
        self_(messenger_.self()),
        consistency_(setup.options.consistency),
        pipeline_(setup.options.pipeline),
        mail_(messenger_, result_, options_.thresholds),
        store_(setup, mail_.outboxes(), result_, history),
        book_(store_.book()),
        totals_(setup, store_.kernel(), result_, history),
        conductor_(setup, mail_, totals_, result_, [this] { return capture(); }),
        queue_(setup.options.scheduler, setup.shard.graph),
        chains_(messenger_, setup.shard.graph, book_),
        locks_(setup.shard.graph.master_count),
        masters_(setup.shard.graph.master_count) {
    const LocalGraph& graph = setup.shard.graph;
    messenger_.executor().run(6 * graph.in.neighbors.size(),
                              [&] { lock_lists_ = list_locks(graph); });
  }

  EngineResult run() override {
    initialize();
    has_data = true;
    do {
      conductor_.deliver([&](WorkerId from, Reader& in) { receive(from, in); });
      take_scheduled();
      while (can_admit()) admit(queue_.pop());
      resume_granted();
      if (!ready_.empty()) execute();
      if (snapshot_) continue_snapshot();
    } while (conductor_.go_on({.runnable = !ready_.empty() || can_admit() ||
                                           (snapshot_ && snapshot_->has_vertices_left()),
                               .in_flight = in_flight_ > 0,
                               .queued = !queue_.empty()}));
    totals_.conclude();
    return result_;
  }

  const detail::Kernel& kernel() const override { return store_.kernel(); }
  Progress progress() const override { return {result_.updates, 0, 0, in_flight_ - ready_.size()}; }
  ReplicaState state_of(LocalId replica) const override {
    ReplicaState state = store_.state_of(replica);
    if (!book_.is_master(replica)) return state;
    state.locks = locks_.describe(replica);
    const Master& master = masters_[raw(replica)];
    if (queue_.contains(replica))
      state.task = fmt::format("queued at priority {}", queue_.priority_of(replica));
    if (master.in_flight)
      state.task = fmt::format("in flight, waits for {} grants", master.missing_grants);
    return state;
  }
  void for_each_edge(FunctionRef<void(const Datum&, ByteView)> visit) const override {
    store_.for_each_edge(visit);
  }

 private:
  struct Master {
    /// The update functions that wait to run.
    std::uint8_t functions = 0;
    bool in_flight = false;
    /// The workers, this one included, that have yet to grant its scope.
    std::uint32_t missing_grants = 0;
  };

  /// One worker's part of locking a scope.
  struct Request {
    WorkerId origin{};
    /// The replica here of the scope's vertex.
    LocalId center{};
    std::uint32_t locks_held = 0;
  };

  /// Blocks.
  void initialize() {
    const ScopeStore::Start start = store_.initialize(*this);
    totals_.start(start.restored);
    RandomStream order = messenger_.runtime().random.stream("first tasks", raw(self_));
    queue_.start(start.active, messenger_.workers() > 1 ? &order : nullptr, start.priorities);
    start.active.for_each(store_.links().graph.masters(), [&](LocalId v) {
      masters_[raw(v)].functions = start.restored ? start.functions[raw(v)] : 1;
    });
  }

  detail::Task task_at(std::uint64_t row) const {
    const LocalId master{static_cast<std::uint32_t>(row)};
    const std::uint8_t functions = masters_[row].functions;
    return {master, functions, functions != 0 ? queue_.priority_of(master) : 0};
  }

  /// For a synchronous snapshot.
  Capture capture() const {
    Capture capture = capture_of(options_, *this, result_);
    capture.edges = store_.saved_edges();
    capture.fill = [this](std::uint64_t row, RowDraft& draft) {
      store_.save_row(row, draft);
      if (row >= masters_.size()) return;
      draft.functions = masters_[row].functions;
      draft.priority = task_at(row).priority;
    };
    return capture;
  }

  bool takes_asynchronous_snapshots() const {
    return options_.snapshots != nullptr && options_.snapshots->are_asynchronous();
  }

  void begin_snapshot() {
    check(takes_asynchronous_snapshots(), "only a job with asynchronous snapshots has markers");
    options_.snapshots->begin();
    take_scheduled();
    std::vector<detail::Task> tasks(masters_.size());
    for (std::size_t v = 0; v < tasks.size(); ++v) tasks[v] = task_at(v);
    snapshot_ =
        std::make_unique<ChandyLamport>(messenger_, store_, mail_.outboxes(), result_,
                                        capture_of(options_, *this, result_), std::move(tasks));
  }

  /// Blocks.
  void continue_snapshot() {
    const auto working = options_.snapshots->saving.raise();
    snapshot_->run_some(options_.thresholds.saved_vertices_per_turn);
    if (!snapshot_->is_complete()) return;
    options_.snapshots->take_later(std::move(*snapshot_).finish());
    snapshot_.reset();
  }

  bool can_admit() const {
    return !queue_.empty() && in_flight_ < pipeline_ && conductor_.admits();
  }

  /// A vertex in flight has not run yet, so it takes the new task along.
  void take_scheduled() {
    for (const detail::Task& task : store_.scheduled) {
      Master& master = masters_[raw(task.vertex)];
      master.functions |= static_cast<std::uint8_t>(task.functions);
      if (master.in_flight) ++result_[Path::scheduled_in_flight];
      if (!master.in_flight) queue_.push(task.vertex, task.priority);
    }
    store_.scheduled.clear();
    if (consistency_ == Consistency::vertex) store_.refresh_all();
    store_.forget_written();
  }

  void admit(LocalId vertex) {
    ++in_flight_;
    masters_[raw(vertex)].in_flight = true;
    if (consistency_ == Consistency::vertex) return ready_.push_back({vertex});
    masters_[raw(vertex)].missing_grants =
        static_cast<std::uint32_t>(book_.mirrors_of(vertex).size() + 1);
    const Remote first = chains_.first(vertex);
    first.worker == self_ ? begin({self_, vertex}) : forward(self_, first);
  }

  void forward(WorkerId origin, Remote next) {
    if (origin != self_) ++result_[Path::lock_forwarded];
    mail_.outboxes().post(next.worker, ScopeRecord::lock, next.position, origin);
  }

  void begin(Request request) {
    if (free_requests_.empty()) {
      free_requests_.push_back(static_cast<std::uint32_t>(requests_.size()));
      requests_.emplace_back();
    }
    const std::uint32_t slot = free_requests_.back();
    free_requests_.pop_back();
    requests_[slot] = request;
    mail_.charge(work_per_lock * lock_lists_.row(request.center).size());
    advance(slot);
  }

  /// Takes locks until one must be waited for. With all of them, it grants and forwards.
  void advance(std::uint32_t slot) {
    Request& request = requests_[slot];
    const std::span<const LocalId> wanted = lock_lists_.row(request.center);
    while (request.locks_held < wanted.size()) {
      const LocalId master = wanted[request.locks_held++];
      if (locks_.acquire(master, master == request.center || consistency_ == Consistency::full,
                         slot))
        continue;
      ++result_[Path::lock_wait];
      return;
    }
    free_requests_.push_back(slot);
    if (request.origin == self_) {
      on_grant(request.center);
    } else {
      for (const LocalId master : wanted) {
        const std::span<const Remote> ghosts = book_.mirrors_of(master);
        const auto ghost = std::ranges::lower_bound(ghosts, request.origin, {}, &Remote::worker);
        check(ghost != ghosts.end(), "a scope's worker has a ghost of each vertex in it");
        store_.refresh(master, *ghost);
      }
      mail_.outboxes().post(request.origin, ScopeRecord::grant,
                            book_.master_of(request.center).position);
    }
    if (const auto next = chains_.next(request.center)) forward(request.origin, *next);
  }

  void resume_granted() {
    for (const std::uint32_t slot : granted_) advance(slot);
    granted_.clear();
  }

  void on_grant(LocalId vertex) {
    Master& master = masters_[raw(vertex)];
    check(master.missing_grants > 0, "only a scope that was asked for is granted");
    if (--master.missing_grants == 0) ready_.push_back({vertex});
  }

  void release(LocalId center) {
    for (const LocalId master : lock_lists_.row(center)) locks_.release(master, granted_);
  }

  /// Blocks.
  void execute() {
    if (snapshot_) snapshot_->run_before(ready_);
    for (detail::Task& task : ready_) {
      task.functions = std::exchange(masters_[raw(task.vertex)], {}).functions;
    }
    store_.execute(ready_, store_.scheduled);
    for (const detail::Task& task : ready_) {
      if (consistency_ == Consistency::vertex) break;
      for (const Remote& ghost : book_.mirrors_of(task.vertex)) {
        mail_.outboxes().post(ghost.worker, ScopeRecord::release, ghost.position);
      }
      release(task.vertex);
    }
    in_flight_ -= ready_.size();
    ready_.clear();
    take_scheduled();
    resume_granted();
    if (takes_asynchronous_snapshots() && options_.snapshots->is_due()) begin_snapshot();
  }

  void receive(WorkerId from, Reader& in) {
    const auto kind = in.take<ScopeRecord>();
    if (kind < ScopeRecord::lock)
      return snapshot_ ? snapshot_->receive(from, kind, in) : store_.receive(from, kind, in);
    if (kind == ScopeRecord::marker) {
      if (!snapshot_) begin_snapshot();
      return snapshot_->on_marker(from);
    }
    const auto position = in.take<std::uint32_t>();
    if (kind == ScopeRecord::grant) return on_grant(book_.master_at({from, position}));
    if (kind == ScopeRecord::release) return release(book_.mirror_at({from, position}));
    check(kind == ScopeRecord::lock, "a record is of a known kind");
    const auto origin = in.take<WorkerId>();
    check(origin != self_ || position < masters_.size(), "a request returns to a master");
    begin({origin, origin == self_ ? LocalId{position} : book_.mirror_at({origin, position})});
  }

  Messenger& messenger_;
  EngineOptions options_;
  WorkerId self_;
  Consistency consistency_;
  std::size_t pipeline_;
  EngineResult result_;
  Mailroom mail_;
  ScopeStore store_;
  const AddressBook& book_;
  Totals totals_;
  Conductor conductor_;
  TaskQueue queue_;
  LockChains chains_;
  LockTable locks_;
  Adjacency lock_lists_;

  Array<Master> masters_;
  std::size_t in_flight_ = 0;
  std::vector<detail::Task> ready_;
  std::vector<Request> requests_;
  std::vector<std::uint32_t> free_requests_;
  /// Requests that got the lock that they waited for.
  std::vector<std::uint32_t> granted_;
  /// The asynchronous snapshot under way, if any.
  std::unique_ptr<ChandyLamport> snapshot_;
};

}  // namespace

std::unique_ptr<Engine> make_locking_engine(const EngineSetup& setup) {
  return std::make_unique<LockingEngine>(setup);
}

}  // namespace weft
