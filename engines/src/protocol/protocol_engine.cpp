// Runs a protocol. It owns all that a protocol must not vouch for: the data and their versions, the
// tasks, the history, totals, snapshots, and the end of the job.
//
// Invariant: a protocol gets a turn only after its worker has heard something or moved a task, or
// when that may start tasks again. So an idle worker stays silent, as the search for the end needs.
#include <algorithm>

#include "protocol/worker_site.hpp"
#include "weft/core/check.hpp"
#include "weft/core/collectives.hpp"

namespace weft {

ProtocolParts::ProtocolParts(const EngineSetup& setup, EngineResult& counts, History& history,
                             std::function<Capture()> capture)
    : messenger(setup.messenger),
      options(setup.options),
      result(counts),
      mail(messenger, result, options.thresholds),
      store(setup, mail.outboxes(), result, history),
      totals(setup, store.kernel(), result, history),
      conductor(setup, mail, totals, result, std::move(capture)),
      tasks(setup, result),
      topology(messenger, setup.shard.graph, store.book()) {
  if (setup.program.scope.has_colors) topology.number_colors(messenger, store.kernel());
}

namespace {

class ProtocolEngine final : public Engine {
 public:
  ProtocolEngine(const EngineSetup& setup, const protocol::AnyProtocol& any)
      : any_(any),
        parts_(setup, result_, history, [this] { return capture(); }),
        site_(parts_, any.declaration, setup.program.scope),
        order_(
            setup.messenger.runtime().random.stream("first tasks", raw(setup.messenger.self()))) {
    if (setup.program.scope.has_phases)
      parts_.conductor.begin_next_phase = [this] { return begin_next_phase(); };
  }

  EngineResult run() override {
    initialize();
    while (take_turn()) {
    }
    parts_.totals.conclude();
    site_.conclude();
    return result_;
  }

  const detail::Kernel& kernel() const override { return parts_.store.kernel(); }
  Progress progress() const override {
    return {result_.updates, result_.supersteps, 0, parts_.tasks.taken(), site_.steps()};
  }
  ReplicaState state_of(LocalId replica) const override {
    ReplicaState state = parts_.store.state_of(replica);
    if (parts_.store.book().is_master(replica)) state.task = parts_.tasks.describe(replica);
    if (protocol_) state.locks = site_.describe(*protocol_, replica);
    return state;
  }
  void for_each_edge(FunctionRef<void(const Datum&, ByteView)> visit) const override {
    parts_.store.for_each_edge(visit);
  }

 private:
  /// Collective; blocks.
  void initialize() {
    Messenger& messenger = parts_.messenger;
    const ScopeStore::Start start = parts_.store.initialize(*this);
    parts_.totals.start(start.restored);
    parts_.tasks.start(start, messenger.workers() > 1 ? &order_ : nullptr,
                       messenger.runtime().scheduler.search);
    site_.start_rounds_after(start.restored ? rounds_in_earlier_histories() : 0);
    has_data = true;
    protocol_ = any_.make(site_);
    if (!protocol_) site_.refuse("its factory returns a protocol");
  }

  /// Collective; blocks.
  std::uint32_t rounds_in_earlier_histories() {
    if (!any_.declaration.bounds_staleness) return 0;
    std::uint32_t rounds = 0;
    for (const History& earlier : earlier_histories) {
      for (const UpdateRecord& update : earlier.updates) rounds = std::max(rounds, update.round());
    }
    return all_reduce(parts_.messenger, rounds,
                      [](std::uint32_t a, std::uint32_t b) { return std::max(a, b); });
  }

  /// Collective; blocks. The protocol sees only a pause, after which it has tasks again.
  bool begin_next_phase() {
    check(!parts_.snapshot, "an asynchronous snapshot is complete when all workers are idle");
    parts_.totals.take();
    if (!parts_.store.change_phase()) return false;
    const std::span woken(parts_.store.scheduled);
    if (site_.workers() > 1) order_.permute(woken);
    if (SearchHooks* const search = parts_.messenger.runtime().scheduler.search)
      search->permute(woken);
    parts_.tasks.add(parts_.store.scheduled);
    return true;
  }

  /// Blocks. Returns false when the job is over.
  bool take_turn() {
    Conductor& conductor = parts_.conductor;
    TaskTable& tasks = parts_.tasks;
    const std::uint64_t updates_before = result_.updates;
    bool is_due = conductor.is_first_turn() || has_more_;
    conductor.deliver([&](WorkerId from, Reader& in) {
      is_due = true;
      receive(from, in);
    });
    tasks.add(parts_.store.scheduled);
    is_due |= site_.deliver_own(*protocol_);
    is_due |= !could_start_ && conductor.admits();
    const bool has_moved_task = is_due && site_.give_turn(*protocol_);
    site_.settle();
    could_start_ = conductor.admits();
    has_more_ = has_moved_task && (tasks.taken() > 0 || site_.has_task());
    const bool has_committed = result_.updates != updates_before;
    if (has_committed && takes_asynchronous_snapshots() && parts_.options.snapshots->is_due())
      begin_snapshot();
    if (parts_.snapshot) continue_snapshot();

    const Conductor::Load load{
        .runnable = has_more_ || site_.has_own_messages() ||
                    (parts_.snapshot && parts_.snapshot->has_vertices_left()),
        .in_flight = tasks.taken() > 0,
        .queued = tasks.has_queued(),
        .deadline = site_.next_timer()};
    if (site_.workers() == 1 && !load.runnable && !load.deadline &&
        (load.in_flight || site_.has_task()))
      site_.refuse("every task comes to an end, but it has left some and waits for nothing");
    return conductor.go_on(load);
  }

  /// Blocks.
  void receive(WorkerId from, Reader& in) {
    const auto kind = in.take<ScopeRecord>();
    if (kind >= ScopeRecord::message) {
      if (!parts_.store.scheduled.empty()) parts_.tasks.add(parts_.store.scheduled);
      protocol_->dispatch(from, static_cast<std::uint8_t>(raw(kind) - raw(ScopeRecord::message)),
                          in);
    } else if (kind == ScopeRecord::marker) {
      if (!parts_.snapshot) begin_snapshot();
      parts_.snapshot->on_marker(from);
    } else if (parts_.snapshot) {
      parts_.snapshot->receive(from, kind, in);
    } else {
      parts_.store.receive(from, kind, in);
    }
  }

  /// For a synchronous snapshot.
  Capture capture() const {
    Capture capture = capture_of(parts_.options, *this, result_);
    capture.edges = parts_.store.saved_edges();
    capture.fill = [this](std::uint64_t row, RowDraft& draft) {
      parts_.store.save_row(row, draft);
      if (row >= site_.masters()) return;
      const detail::Task task = parts_.tasks.pending_at(LocalId{static_cast<std::uint32_t>(row)});
      draft.functions = static_cast<std::uint8_t>(task.functions);
      draft.priority = task.priority;
    };
    return capture;
  }

  bool takes_asynchronous_snapshots() const {
    return parts_.options.snapshots != nullptr && parts_.options.snapshots->are_asynchronous();
  }

  /// Blocks.
  void begin_snapshot() {
    check(takes_asynchronous_snapshots(), "only a job with asynchronous snapshots has markers");
    site_.settle();
    parts_.options.snapshots->begin();
    parts_.tasks.add(parts_.store.scheduled);
    std::vector<detail::Task> tasks(site_.masters());
    for (std::uint32_t v = 0; v < tasks.size(); ++v) tasks[v] = parts_.tasks.pending_at(LocalId{v});
    parts_.snapshot = std::make_unique<ChandyLamport>(
        parts_.messenger, parts_.store, parts_.mail.outboxes(), result_,
        capture_of(parts_.options, *this, result_), std::move(tasks));
  }

  /// Blocks.
  void continue_snapshot() {
    Snapshots& snapshots = *parts_.options.snapshots;
    const auto working = snapshots.saving.raise();
    parts_.snapshot->run_some(parts_.options.thresholds.saved_vertices_per_turn);
    if (!parts_.snapshot->is_complete()) return;
    snapshots.take_later(std::move(*parts_.snapshot).finish());
    parts_.snapshot.reset();
  }

  protocol::AnyProtocol any_;
  EngineResult result_;
  ProtocolParts parts_;
  WorkerSite site_;
  /// Shuffles the first tasks of each phase, for the reason that `TaskQueue::start` gives.
  RandomStream order_;
  std::unique_ptr<protocol::Base> protocol_;
  /// The last turn moved a task, and left some.
  bool has_more_ = false;
  bool could_start_ = false;
};

}  // namespace

std::unique_ptr<Engine> make_protocol_engine(const EngineSetup& setup,
                                             const protocol::AnyProtocol& protocol) {
  return std::make_unique<ProtocolEngine>(setup, protocol);
}

}  // namespace weft
