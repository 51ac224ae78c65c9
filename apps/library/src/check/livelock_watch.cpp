#include "check/livelock_watch.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace weft {
namespace {

constexpr std::uint64_t usual_updates_a_vertex = 20'000;
// A hub may run once for each update of its neighbours.
constexpr std::uint64_t further_updates_for_each_vertex = 100;
// These two bound a run's time and memory where many vertices spin.
constexpr std::uint64_t most_updates_a_worker = 50'000'000;
constexpr std::uint64_t most_accesses = 40'000'000;

constexpr std::uint64_t most_steps_without_commit = 200'000;

constexpr std::uint64_t most_optional_updates = 300'000;
constexpr std::uint64_t most_optional_events = 400'000;

constexpr std::uint64_t events_between_looks = 8;
// The sync engine has no history, so its active vertices are noted at so many looks.
constexpr std::uint64_t looks_for_spinners = 40;
constexpr std::size_t last_updates_for_spinners = 500;
constexpr std::size_t most_spinners_named = 8;

std::uint64_t updates_allowed(std::optional<std::uint64_t> given, std::uint64_t vertices) {
  return given.value_or(usual_updates_a_vertex + further_updates_for_each_vertex * vertices);
}

std::uint64_t supersteps_allowed(std::optional<std::uint64_t> given, std::uint64_t vertices) {
  const std::uint64_t updates = updates_allowed(given, vertices);
  return std::max(updates, updates + vertices);  // A wave takes a superstep for each on a path.
}

}  // namespace

std::uint64_t most_supersteps(const Scenario& scenario, std::uint64_t vertices) {
  return std::max(supersteps_allowed(scenario.limits_in_force().max_updates, vertices),
                  scenario.job.engine.max_supersteps.value_or(0));
}

LivelockWatch::LivelockWatch(const Scenario& scenario, Job& job, sim::Cluster& cluster)
    : scenario_(scenario),
      max_updates_(scenario.limits_in_force().max_updates),
      unfair_steps_(sim::most_steps(cluster.order)) {
  job.watch = [this, other = job.watch](const WorkerView& worker) {
    const auto place = workers_.insert(workers_.end(), Watched{worker});
    return std::shared_ptr<void>(nullptr, [this, place, watching = other ? other(worker) : nullptr](
                                              void*) { workers_.erase(place); });
  };
  cluster.after_event = [this, other = cluster.after_event, events = std::uint64_t{0}](
                            const sim::Trace& trace, WorkerId worker) mutable {
    scenario_.beat();
    if (other) other(trace, worker);
    if (++events % std::max<std::size_t>(events_between_looks, workers_.size()) == 0) look(events);
  };
}

void LivelockWatch::look(std::uint64_t events) {
  std::uint64_t updates = 0;
  std::uint64_t steps = 0;
  for (Watched& watched : workers_) {
    if (!watched.worker.engine.has_data) continue;
    const Progress progress = watched.worker.engine.progress();
    updates += progress.updates;
    steps += progress.protocol_steps;
    if (excess_.empty()) excess_ = excess_of(watched);
  }
  if (std::exchange(updates_, updates) != updates || steps < steps_at_commit_)
    steps_at_commit_ = steps;
  if (steps - steps_at_commit_ > most_steps_without_commit) {
    throw Livelock(
        fmt::format("the protocol \"{}\" broke a rule: every task comes to an end, and an idle "
                    "protocol falls silent. "
                    "It has had {} turns without a commit.",
                    scenario_.job.engine.type.name(), most_steps_without_commit));
  }
  if (excess_.empty()) {
    if (scenario_.is_optional && (updates > most_optional_updates || events > most_optional_events))
      throw GivenUp("the run is too long");
    return;
  }
  for (const Watched& watched : workers_) note_spinners(watched.worker);
  const bool has_looked_enough = !scenario_.job.engine.type.has_supersteps() ||
                                 spinners_.size() > most_spinners_named ||
                                 (!spinners_.empty() && scenario_.cluster.workers == 1);
  if (has_looked_enough || ++looks_ == looks_for_spinners) give_account();
}

std::string LivelockWatch::excess_of(Watched& watched) const {
  const Progress progress = watched.worker.engine.progress();
  const History& history = watched.worker.engine.history;
  const std::uint64_t vertices = watched.worker.shard.graph.total_vertices;
  const bool is_bounded = scenario_.job.engine.max_supersteps.has_value();
  if (!is_bounded && progress.supersteps > supersteps_allowed(max_updates_, vertices))
    return fmt::format("after {} supersteps", supersteps_allowed(max_updates_, vertices));
  const std::uint64_t budget = updates_allowed(max_updates_, vertices);
  const std::uint64_t allowed = std::max(budget, budget + unfair_steps_);
  if (!is_bounded && history.updates.size() > allowed) {
    for (; watched.counted < history.updates.size(); ++watched.counted) {
      const UpdateRecord& update = history.updates[watched.counted];
      if (update.functions != 0 && ++watched.runs[update.vertex] > allowed)
        return fmt::format("after {} updates of vertex {}", allowed, raw(update.vertex));
    }
  }
  if (!is_bounded && !max_updates_ && progress.updates > most_updates_a_worker)
    return fmt::format("after {} updates on one worker", most_updates_a_worker);
  const std::uint64_t accesses = most_accesses / scenario_.cluster.workers;
  if (history.accesses.size() + history.wakes.size() <= accesses) return "";
  if (scenario_.is_optional) throw GivenUp("the run is too long");
  return fmt::format("within the {} accesses a worker that a check holds in memory", accesses);
}

void LivelockWatch::note_spinners(const WorkerView& worker) {
  if (!worker.engine.has_data) return;
  const Array<UpdateRecord>& updates = worker.engine.history.updates;
  std::int64_t newest_ns = 0;
  for (const Watched& other : workers_) {
    const Array<UpdateRecord>& all = other.worker.engine.history.updates;
    if (!all.empty()) newest_ns = std::max(newest_ns, all.back().start_ns);
  }
  std::set<GlobalId> recent;
  for (const UpdateRecord& update :
       std::span(updates).last(std::min(updates.size(), last_updates_for_spinners))) {
    if (update.start_ns >= newest_ns / 10 * 9) recent.insert(update.vertex);
  }
  const LocalGraph& graph = worker.shard.graph;
  for (std::uint32_t v = 0; v < graph.master_count && spinners_.size() <= most_spinners_named;
       ++v) {
    if (!updates.empty() && !recent.contains(graph.ids[v])) continue;
    if (!updates.empty() || !worker.engine.state_of(LocalId{v}).task.empty())
      spinners_[graph.ids[v]] = worker.engine.kernel().show(LocalId{v});
  }
}

void LivelockWatch::give_account() const {
  std::string text = fmt::format("the job has not ended {}.\n", excess_);
  if (!spinners_.empty()) text += "These vertices keep running:\n";
  for (std::size_t named = 0; const auto& [id, data] : spinners_) {
    if (named++ == most_spinners_named) {
      text += "  and more\n";
      break;
    }
    text += fmt::format("  vertex {}, which is {}\n", raw(id), data);
  }
  throw Livelock(text + (excess_.starts_with("within")
                             ? "If the graph is large, try a smaller one."
                             : "If the program is only slow, raise --max-updates."));
}

}  // namespace weft
