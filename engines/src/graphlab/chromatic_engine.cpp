// Invariant: when a colour step starts, every ghost and cut edge is current, and every task is at
// its master. Vertices of one colour share no data that either writes, so they run in any order,
// and the result is that of running the colours in turn on one thread.
//
//   to each peer   what a batch of updates wrote and scheduled, while the next batch runs
//   to each peer   the end of the step
//   to each peer   masters that others wrote, on to their other ghosts (if programs write those)
//   (an all-reduce finds the next colour that has tasks, and whether a total or a snapshot is due)
//
// A program's next phase begins with a new sweep.
#include <algorithm>

#include "graphlab/agenda.hpp"
#include "graphlab/scope_store.hpp"
#include "shared/totals.hpp"
#include "weft/core/check.hpp"
#include "weft/core/collectives.hpp"
#include "weft/engines/scope.hpp"

namespace weft {
namespace {

/// Sweeps go up the colours, so a step is a sweep and a colour.
using Step = std::pair<std::uint64_t, std::uint32_t>;

struct ColorTally {
  std::optional<Step> next;
  std::uint64_t updates = 0;
  bool wants_snapshot = false;
};

class ChromaticEngine final : public Engine {
 public:
  explicit ChromaticEngine(const EngineSetup& setup)
      : messenger_(setup.messenger),
        options_(setup.options),
        racing_(setup.options.consistency < safe_consistency(setup.program.scope)),
        writes_ghosts_(setup.program.scope.writes == Writes::neighbors),
        has_phases_(setup.program.scope.has_phases),
        outboxes_(messenger_.workers()),
        store_(setup, outboxes_, result_, history),
        totals_(setup, store_.kernel(), result_, history),
        agenda_(color_graph(setup, store_.links(), store_.kernel()),
                setup.shard.graph.master_count) {}

  EngineResult run() override {
    for (std::optional<Step> step = first_step(); step && step->first != options_.max_supersteps;
         step = next_step(step)) {
      result_.supersteps = step->first + 1;
      run_color(step->second);
      ++color_steps_;
    }
    totals_.conclude();
    return result_;
  }

  const detail::Kernel& kernel() const override { return store_.kernel(); }
  Progress progress() const override { return {result_.updates, result_.supersteps, color_steps_}; }
  ReplicaState state_of(LocalId replica) const override {
    ReplicaState state = store_.state_of(replica);
    if (store_.book().is_master(replica)) state.task = agenda_.describe(replica);
    return state;
  }
  void for_each_edge(FunctionRef<void(const Datum&, ByteView)> visit) const override {
    store_.for_each_edge(visit);
  }

 private:
  /// Blocks.
  std::optional<Step> first_step() {
    const ScopeStore::Start start = store_.initialize(*this);
    totals_.start(start.restored);
    has_data = true;
    if (!start.restored) {
      agenda_.start(start.active);
      return next_step({});
    }
    start.active.for_each(store_.links().graph.masters(), [&](LocalId master) {
      store_.scheduled.push_back({master, start.functions[raw(master)]});
    });
    take_scheduled();
    totalled_at_ =
        all_reduce(messenger_, result_.updates, std::plus()) - start.restored->updates_since_total;
    return Step{start.restored->superstep, start.restored->color};
  }

  /// Blocks.
  void take_snapshot(Step next, std::uint64_t updates_since_total) {
    check(options_.snapshots != nullptr, "only a job with snapshots asks for one");
    options_.snapshots->begin();
    const Array<std::uint8_t> waiting = agenda_.waiting();
    Capture capture = capture_of(options_, *this, result_);
    std::tie(capture.position.superstep, capture.position.color) = next;
    capture.position.updates_since_total = updates_since_total;
    capture.edges = store_.saved_edges();
    capture.fill = [&](std::uint64_t row, RowDraft& draft) {
      store_.save_row(row, draft);
      if (row < waiting.size()) draft.functions = waiting[row];
    };
    options_.snapshots->take(capture);
  }

  /// Blocks. Takes a total and a snapshot first, if they are due.
  std::optional<Step> next_step(std::optional<Step> last) {
    std::optional<Step> own;
    if (const auto later = agenda_.next_color(last ? std::optional(last->second) : std::nullopt)) {
      own = {last ? last->first : 0, *later};
    } else if (const auto first = agenda_.next_color({}); first && last) {
      own = {last->first + 1, *first};
    }
    const bool is_due = last && options_.snapshots != nullptr && options_.snapshots->is_due();
    const auto [next, updates, wants_snapshot] =
        all_reduce(messenger_, ColorTally{own, result_.updates, is_due},
                   [](const ColorTally& a, const ColorTally& b) {
                     return ColorTally{!a.next || (b.next && *b.next < *a.next) ? b.next : a.next,
                                       a.updates + b.updates, a.wants_snapshot || b.wants_snapshot};
                   });
    if (!next && has_phases_) return first_step_of_next_phase(last);
    if (next && updates - totalled_at_ >= totals_.interval()) {
      totalled_at_ = updates;
      totals_.take();
    }
    if (!next || result_.ended_by_total) return std::nullopt;
    if (wants_snapshot && next->first != options_.max_supersteps)
      take_snapshot(*next, updates - totalled_at_);
    return next;
  }

  /// Blocks.
  std::optional<Step> first_step_of_next_phase(std::optional<Step> last) {
    totals_.take();
    if (!store_.change_phase()) return std::nullopt;
    take_scheduled();
    if (last) last->second = UINT32_MAX;
    return next_step(last);
  }

  void take_scheduled() {
    agenda_.add(store_.scheduled);
    store_.scheduled.clear();
  }

  /// Blocks.
  void run_color(std::uint32_t color) {
    std::span<const detail::Task> rest = agenda_.open(color);
    const Tag tag = messenger_.next_tag();
    // Racing updates all read the data from before the step, so that batches cannot show.
    const std::size_t batch = racing_ ? rest.size()
                              : messenger_.workers() > 1
                                  ? options_.thresholds.updates_per_batch
                                  : options_.thresholds.updates_per_lone_batch;
    while (!rest.empty()) {
      store_.execute(rest.first(std::min(batch, rest.size())), racing_, agenda_.again());
      rest = rest.subspan(std::min(batch, rest.size()));
      store_.refresh_all();
      take_scheduled();
      if (!rest.empty()) send(tag, false);
    }
    agenda_.close();
    finish_round(tag);
    if (writes_ghosts_) {
      store_.refresh_all();
      finish_round(messenger_.next_tag());
    }
    take_scheduled();
  }

  /// Blocks.
  void send(Tag tag, bool last) {
    const std::vector<WorkerId> with_records = outboxes_.take_addressees();
    for (const WorkerId peer : last ? store_.book().peers() : with_records) {
      std::vector<Part> parts;
      parts.push_back({last ? 1U : 0U, outboxes_.take(peer)});
      messenger_.send(peer, tag, std::move(parts));
    }
  }

  /// Blocks until all that the peers sent under `tag` is taken in.
  void finish_round(Tag tag) {
    send(tag, true);
    const std::vector<WorkerId>& peers = store_.book().peers();
    std::vector<std::vector<Message>> arrived(peers.size());
    for (std::size_t i = 0; i < peers.size(); ++i) {
      do {
        arrived[i].push_back(messenger_.receive(peers[i], tag));
      } while (arrived[i].back().parts.front().index == 0);
    }
    std::vector<std::vector<detail::Task>> tasks(peers.size());
    const auto cost = [&](std::size_t i) { return Work{bytes_in(arrived[i])}; };
    const auto take_in = [&](std::size_t i) {
      for (const Message& message : std::exchange(arrived[i], {})) {
        for (Reader in(message.body()); !in.at_end();)
          store_.receive(peers[i], in.take<ScopeRecord>(), in, tasks[i]);
      }
    };
    if (!writes_ghosts_) messenger_.executor().parallel_for(peers.size(), cost, take_in);
    for (std::size_t i = 0; i < peers.size(); ++i) {
      if (writes_ghosts_) messenger_.executor().run(cost(i), [&] { take_in(i); });
      store_.scheduled.insert(store_.scheduled.end(), tasks[i].begin(), tasks[i].end());
    }
  }

  Messenger& messenger_;
  EngineOptions options_;
  bool racing_;
  bool writes_ghosts_;
  bool has_phases_;
  EngineResult result_;
  Outboxes outboxes_;
  ScopeStore store_;
  Totals totals_;
  /// The updates of all workers when the last total was taken.
  std::uint64_t totalled_at_ = 0;
  std::uint64_t color_steps_ = 0;
  Agenda agenda_;
};

}  // namespace

std::unique_ptr<Engine> make_chromatic_engine(const EngineSetup& setup) {
  return std::make_unique<ChromaticEngine>(setup);
}

}  // namespace weft
