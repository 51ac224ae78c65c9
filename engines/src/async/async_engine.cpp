// PowerGraph's asynchronous engines. Each vertex goes through these steps on its own, and a worker
// runs the same step of many vertices as one batch.
//
//   hungry      master -> mirrors   each replica seeks its local forks        } serializable only
//   ready       mirror -> master    it has them                               }
//   cancel      mirror -> master    a neighbour outranks it; and the answer   }
//   gather      master -> mirrors   all replicas are ready, or none need be
//   sum         mirror -> master    over its local edges; then the master applies
//   share       master -> mirrors   each replica scatters, and then frees its forks
//   wake        mirror -> master    a neighbour's scatter has activated it, perhaps with a message
//
// Invariant, when serializable: a replica holds its forks from before it gathers until it has its
// new share and has scattered. So no neighbour reads or changes what this update does.
#include <fmt/core.h>

#include <algorithm>

#include "async/forks.hpp"
#include "async/gas_recorder.hpp"
#include "shared/address_book.hpp"
#include "shared/conductor.hpp"
#include "shared/engines.hpp"
#include "shared/sweep.hpp"
#include "shared/task_queue.hpp"
#include "weft/core/check.hpp"
#include "weft/core/replica_exchange.hpp"

namespace weft {
namespace {

enum class Record : std::uint8_t { hungry, cancelled, gather, share, ready, cancel, sum, wake };

constexpr Work work_per_step = 20;
constexpr Work work_per_arc = 3;
/// To seek it, to soil it, and to hand it on.
constexpr Work work_per_fork = 8;

Work work_of(std::span<const LocalId> replicas, const detail::Sides& sides) {
  std::uint64_t arcs = 0;
  for (const Adjacency* side : sides) {
    for (const LocalId replica : replicas) arcs += side->row(replica).size();
  }
  return replicas.size() * work_per_step + arcs * work_per_arc;
}

Work work_of(std::span<const detail::Applied> masters, const detail::Sides& /*sides*/) {
  return masters.size() * work_per_step;
}

class AsyncEngine final : public Engine {
 public:
  explicit AsyncEngine(const EngineSetup& setup)
      : messenger_(setup.messenger),
        shard_(setup.shard),
        graph_(setup.shard.graph),
        options_(setup.options),
        gather_sides_(sides_of(graph_, setup.gas().gather_edges)),
        scatter_sides_(sides_of(graph_, setup.gas().scatter_edges)),
        readers_(sides_of(graph_, reversed(setup.gas().gather_edges))),
        kernel_(setup.gas().make_kernel(graph_)),
        book_(shard_, messenger_.workers()),
        mail_(messenger_, result_, options_.thresholds),
        totals_(setup, *kernel_, result_, history),
        conductor_(setup, mail_, totals_, result_, [this] { return capture(); }),
        queue_(options_.scheduler, graph_),
        recorder_(messenger_, graph_, options_.record_history ? &history : nullptr),
        masters_(graph_.master_count) {
    if (!options_.type.declared.is_exclusive) return;
    messenger_.executor().run(8 * graph_.in.neighbors.size(),
                              [&] { forks_ = std::make_unique<Forks>(graph_); });
  }

  EngineResult run() override {
    initialize();
    has_data = true;
    do {
      conductor_.deliver([&](WorkerId from, Reader& in) { receive(from, in); });
      scatter();
      while (can_admit()) admit(queue_.pop());
      pass_notices();
      gather();
      apply();
      scatter();
      pass_notices();
    } while (conductor_.go_on({.runnable = !to_gather_.empty() || can_admit(),
                               .in_flight = in_flight_ > 0,
                               .queued = !queue_.empty()}));
    totals_.conclude();
    if (forks_) result_[Path::fork_yielded] = forks_->yielded;
    return result_;
  }

  const detail::Kernel& kernel() const override { return *kernel_; }
  Progress progress() const override { return {result_.updates, 0, 0, hungry_}; }
  ReplicaState state_of(LocalId replica) const override {
    ReplicaState state{
        fmt::format("{}, version {}", kernel_->show(replica), recorder_.version(replica)), "",
        forks_ ? forks_->describe(replica) : ""};
    if (!book_.is_master(replica)) return state;
    const auto [phase, again, missing] = masters_[raw(replica)];
    if (queue_.contains(replica)) state.task = "queued";
    if (phase == Phase::resting) return state;
    state.task =
        fmt::format("{}, waits for {} replicas{}", phase == Phase::hungry ? "hungry" : "gathering",
                    missing, again ? ", will run again" : "");
    return state;
  }

 private:
  enum class Phase : std::uint8_t { resting, hungry, gathering };
  struct Master {
    Phase phase = Phase::resting;
    /// It was woken after it began to gather.
    bool again = false;
    /// The replicas, this one included, that the phase still waits for.
    std::uint32_t missing = 0;
  };

  /// Blocks.
  void initialize() {
    VertexSet active(graph_.ids.size());
    messenger_.executor().for_ranges(
        graph_.master_count, detail::chunk_masters, 5, [&](std::size_t begin, std::size_t end) {
          kernel_->init({static_cast<std::uint32_t>(begin), static_cast<std::uint32_t>(end)},
                        active);
        });
    const auto restored =
        restore(options_, *this, result_, {}, [&](std::uint64_t v, const Row& row) {
          const auto master = static_cast<std::uint32_t>(v);
          kernel_->restore(LocalId{master}, row.value, row.aside);
          recorder_.versions()[v] = row.version;
          const IdRange own{master, master + 1};
          row.functions != 0 ? active.insert(own) : active.erase(own);
        });
    // In snapshots of release 0.1, a whole update has its version where a round now belongs.
    for (History& earlier : earlier_histories) {
      for (UpdateRecord& update : earlier.updates) update.part_of -= update.round();
    }
    ReplicaExchange(messenger_, shard_.groups, Toward::mirrors, nullptr, &kernel_->shares())
        .finish();
    if (restored) copy_to_mirrors(messenger_, shard_, recorder_.versions());
    totals_.start(restored);
    if (options_.delta_cache) {
      VertexSet all(graph_.ids.size());
      all.insert(graph_.replicas());
      Sweep(graph_, gather_sides_, options_.thresholds)
          .run(messenger_.executor(), &all, graph_.replicas(),
               [&](IdRange rows) { kernel_->gather(all, rows, gather_sides_); });
      kernel_->start_caching();
    }
    RandomStream order = messenger_.runtime().random.stream("first tasks", raw(messenger_.self()));
    queue_.start(active, messenger_.workers() > 1 ? &order : nullptr, {},
                 messenger_.runtime().scheduler.search);
    if (restored) return;
    active.for_each(graph_.masters(), [&](LocalId master) { recorder_.woke(master); });
  }

  /// Nothing is in flight, so every message and task is at its master.
  Capture capture() const {
    Capture capture = capture_of(options_, *this, result_);
    capture.fill = [this](std::uint64_t row, RowDraft& draft) {
      const LocalId master{static_cast<std::uint32_t>(row)};
      draft.version = recorder_.version(master);
      draft.functions = queue_.contains(master) ? 1 : 0;
      kernel_->save(master, draft.value, draft.aside);
    };
    return capture;
  }

  bool can_admit() const {
    return !queue_.empty() && in_flight_ < options_.pipeline && conductor_.admits();
  }

  void enter(LocalId master, Phase phase) {
    if (masters_[raw(master)].phase == Phase::hungry) --hungry_;
    if (phase == Phase::hungry) ++hungry_;
    masters_[raw(master)] = {phase, false,
                             static_cast<std::uint32_t>(book_.mirrors_of(master).size() + 1)};
  }

  void tell_mirrors(LocalId master, Record kind) {
    for (const Remote& mirror : book_.mirrors_of(master))
      mail_.outboxes().post(mirror.worker, kind, mirror.position);
  }

  void admit(LocalId master) {
    ++in_flight_;
    if (!forks_) return begin_gathering(master);
    enter(master, Phase::hungry);
    tell_mirrors(master, Record::hungry);
    forks_->become_hungry(master);
  }

  void begin_gathering(LocalId replica) {
    if (book_.is_master(replica)) enter(replica, Phase::gathering);
    to_gather_.push_back(replica);
    if (!forks_) return;
    forks_->eat(replica);
    mail_.charge(work_per_fork * (graph_.in.row(replica).size() + graph_.out.row(replica).size()));
  }

  void pass_notices() {
    while (forks_ && !forks_->notices.empty()) {
      for (const auto [replica, ready] : std::exchange(forks_->notices, {})) {
        if (!book_.is_master(replica)) {
          tell_master(replica, ready ? Record::ready : Record::cancel);
        } else if (ready) {
          on_ready(replica);
        } else if (allows_cancel(replica)) {
          forks_->cancel(replica);
        }
      }
    }
  }

  void on_ready(LocalId master) {
    check(masters_[raw(master)].phase == Phase::hungry, "only a hungry vertex has ready replicas");
    if (--masters_[raw(master)].missing == 0) begin_gathering(master);
  }

  /// Too late is harmless: the order to gather will reach that replica.
  bool allows_cancel(LocalId master) {
    const bool in_time = masters_[raw(master)].phase == Phase::hungry;
    ++result_[in_time ? Path::cancel_granted : Path::cancel_too_late];
    if (in_time) ++masters_[raw(master)].missing;
    return in_time;
  }

  Writer& tell_master(LocalId mirror, Record kind) {
    const Remote master = book_.master_of(mirror);
    return mail_.outboxes().post(master.worker, kind, master.position);
  }

  /// Blocks. Calls `task(i, part)` for each of a few parts of `items`, and returns their count.
  /// The task walks their rows in `sides`.
  template <class T, class Task>
  std::size_t in_parts(std::vector<T>& items, const detail::Sides& sides, const Task& task) {
    Executor& executor = messenger_.executor();
    const std::size_t grain = items.size() / (std::size_t{4} * executor.threads()) + 1;
    const std::size_t parts = (items.size() + grain - 1) / grain;
    const auto part = [&](std::size_t i) {
      return std::span(items).subspan(i * grain, std::min(grain, items.size() - i * grain));
    };
    executor.parallel_for(
        parts, [&](std::size_t i) { return work_of(part(i), sides); },
        [&](std::size_t i) { task(i, part(i)); });
    return parts;
  }

  /// Blocks. A master's own gather overwrites its sum, so only then does it ask its mirrors.
  void gather() {
    for (const LocalId replica : to_gather_) recorder_.gathering(replica, gather_sides_);
    in_parts(to_gather_, options_.delta_cache ? detail::Sides() : gather_sides_,
             [&](std::size_t, std::span<LocalId> part) { kernel_->gather(part, gather_sides_); });
    for (const LocalId replica : to_gather_) {
      if (book_.is_master(replica)) {
        tell_mirrors(replica, Record::gather);
        on_sum(replica);
      } else {
        kernel_->sums().pack({&replica, 1}, tell_master(replica, Record::sum));
      }
    }
    to_gather_.clear();
  }

  void on_sum(LocalId master) {
    check(masters_[raw(master)].phase == Phase::gathering, "only a gathering vertex gets sums");
    if (--masters_[raw(master)].missing == 0)
      to_apply_.push_back({master, recorder_.version(master)});
  }

  /// Blocks.
  void apply() {
    in_parts(to_apply_, {},
             [&](std::size_t, std::span<detail::Applied> part) { kernel_->apply(part); });
    for (const auto& [master, runs, activated, scatters] : to_apply_) {
      recorder_.applied(master);
      for (const Remote& mirror : book_.mirrors_of(master)) {
        kernel_->shares().pack({&master, 1}, mail_.outboxes().post(mirror.worker, Record::share,
                                                                   mirror.position, scatters));
      }
      (scatters ? to_scatter_ : to_free_).push_back(master);
      if (activated) recorder_.woke(master);
      if (std::exchange(masters_[raw(master)], {}).again || activated) queue_.push(master, 0);
    }
    in_flight_ -= to_apply_.size();
    count_updates(options_, result_, to_apply_.size());
    to_apply_.clear();
  }

  /// Blocks. Then it frees forks, and lets the replicas that waited for that seek them again.
  void scatter() {
    if (options_.delta_cache) post_deltas();
    woken_.resize(std::size_t{4} * messenger_.executor().threads());
    const std::size_t parts =
        in_parts(to_scatter_, scatter_sides_, [&](std::size_t i, std::span<LocalId> part) {
          kernel_->scatter(part, scatter_sides_, woken_[i]);
        });
    for (const LocalId replica : to_scatter_) recorder_.scattered(replica, scatter_sides_);
    pass_wakes(std::span(woken_).first(parts));
    if (forks_) {
      for (const LocalId replica : to_scatter_) forks_->finish_eating(replica);
      for (const LocalId replica : to_free_) forks_->finish_eating(replica);
      for (const LocalId replica : to_make_hungry_) forks_->become_hungry(replica);
    }
    for (std::vector<LocalId>* list : {&to_scatter_, &to_free_, &to_make_hungry_}) list->clear();
  }

  /// A mirror tells its master once, with all its messages merged.
  void pass_wakes(std::span<detail::Woken> parts) {
    Column* const messages = kernel_->messages();
    std::vector<LocalId> mirrors;
    for (detail::Woken& part : parts) {
      Reader sent(part.messages.written());
      if (messages != nullptr) messages->unpack(part.vertices, sent);
      for (const LocalId replica : part.vertices) {
        recorder_.woke(replica);
        book_.is_master(replica) ? wake(replica) : mirrors.push_back(replica);
      }
      part.vertices.clear();
      part.messages.clear();
    }
    std::ranges::sort(mirrors);
    mirrors.erase(std::unique(mirrors.begin(), mirrors.end()), mirrors.end());
    for (const LocalId mirror : mirrors) {
      Writer& record = tell_master(mirror, Record::wake);
      if (messages == nullptr) continue;
      messages->pack({&mirror, 1}, record);
      kernel_->drop_message(mirror);
    }
  }

  /// Blocks. Every replica with a new share is in one of the two lists.
  void post_deltas() {
    const std::size_t changed = to_scatter_.size() + to_free_.size();
    if (changed == 0) return;
    // A share seldom changes unless its vertex scatters.
    messenger_.executor().run(work_of(to_scatter_, readers_) + to_free_.size(), [&] {
      for (const std::vector<LocalId>* replicas : {&to_scatter_, &to_free_}) {
        kernel_->post_deltas(*replicas, readers_, graph_.replicas());
        kernel_->mark_posted(*replicas);
      }
    });
    result_[Path::delta_posted] += changed;
  }

  /// A hungry vertex has yet to gather, so it will see what it was woken for. So will any vertex in
  /// flight whose program reads only messages.
  void wake(LocalId vertex) {
    Master& master = masters_[raw(vertex)];
    if (master.phase == Phase::resting) return queue_.push(vertex, 0);
    ++result_[Path::scheduled_in_flight];
    if (master.phase != Phase::gathering) return;
    if (gather_sides_.empty() && kernel_->messages() != nullptr)
      return recorder_.gathering(vertex, gather_sides_);  // It has read nothing, so it starts now.
    master.again = true;
  }

  void receive(WorkerId from, Reader& in) {
    const auto kind = in.take<Record>();
    const Remote remote{from, in.take<std::uint32_t>()};
    check(forks_ || kind == Record::gather || kind == Record::share || kind >= Record::sum,
          "forks are asked only of an engine that has them");
    const LocalId vertex =
        kind <= Record::share ? book_.mirror_at(remote) : book_.master_at(remote);
    switch (kind) {
      case Record::hungry:
        return to_make_hungry_.push_back(vertex);
      case Record::cancelled:
        return forks_->cancel(vertex);
      case Record::gather:
        return begin_gathering(vertex);
      case Record::share:
        (in.take<bool>() ? to_scatter_ : to_free_).push_back(vertex);
        kernel_->shares().unpack({&vertex, 1}, in);
        return recorder_.share_arrived(vertex);
      case Record::ready:
        return on_ready(vertex);
      case Record::cancel:
        if (allows_cancel(vertex)) mail_.outboxes().post(from, Record::cancelled, remote.position);
        return;
      case Record::sum:
        kernel_->sums().unpack({&vertex, 1}, in);
        return on_sum(vertex);
      case Record::wake:
        if (Column* messages = kernel_->messages()) messages->unpack({&vertex, 1}, in);
        return wake(vertex);
    }
    check(false, "a record is of a known kind");
  }

  Messenger& messenger_;
  const Shard& shard_;
  const LocalGraph& graph_;
  EngineOptions options_;
  detail::Sides gather_sides_;
  detail::Sides scatter_sides_;
  detail::Sides readers_;
  std::unique_ptr<detail::GasKernel> kernel_;
  AddressBook book_;
  EngineResult result_;
  Mailroom mail_;
  Totals totals_;
  Conductor conductor_;
  TaskQueue queue_;
  GasRecorder recorder_;
  std::unique_ptr<Forks> forks_;

  Array<Master> masters_;
  std::size_t in_flight_ = 0;
  /// Of those, the ones that wait for forks.
  std::size_t hungry_ = 0;
  std::vector<LocalId> to_make_hungry_;
  std::vector<LocalId> to_gather_;
  std::vector<detail::Applied> to_apply_;
  std::vector<LocalId> to_scatter_;
  std::vector<LocalId> to_free_;
  std::vector<detail::Woken> woken_;
};

}  // namespace

std::unique_ptr<Engine> make_async_engine(const EngineSetup& setup) {
  return std::make_unique<AsyncEngine>(setup);
}

}  // namespace weft
