// Any change to a scenario shifts its timing, and with it the race. So each candidate gets several
// seeds, and its faults are also tried at times scaled to its own length.
#include "check/shrink.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "check/trial.hpp"

namespace weft {
namespace {

constexpr std::uint64_t least_budget = 6'000'000;
constexpr std::uint64_t budget_per_edge = 1000;
constexpr std::uint64_t seeds_per_candidate = 8;
constexpr std::uint64_t seeds_for_priorities = 32;
constexpr std::uint64_t seeds_for_inline_graph = 64;

// A run that does not end is slow to show that, so candidates get these, and only the last ones
// the user's.
constexpr std::uint64_t hasty_updates = 300;
constexpr double hasty_seconds = 0.04;
constexpr std::uint64_t cost_of_a_hang = 100'000;
// A flaw that needs a large graph would otherwise cost a run for each of its vertices and edges.
constexpr std::size_t most_failures_in_a_row = 64;
constexpr std::uint64_t cost_of_an_edge = 20;
constexpr std::size_t most_weights_tried = 24;

class Shrinker {
 public:
  Shrinker(Violation violation, bool in_process)
      : in_process_(in_process), found_(violation), best_(std::move(violation)) {
    best_.scenario.properties = {best_.property};
  }

  Violation run() && {
    if (best_.scenario.graph.edges.empty()) bring_graph_inline();
    if (is_endless(best_.symptom)) hurry();
    if (fails_on_every_seed()) seeds_ = 1;
    for (std::size_t before = SIZE_MAX; std::exchange(before, accepted_) != accepted_;) {
      remove_trouble();
      if (seeds_ == 1) remove_workers();
      remove_vertices();
      remove_workers();
      remove_edges();
    }
    make_plain();
    shorten_order();
    return is_endless(best_.symptom) ? confirmed() : std::move(best_);
  }

 private:
  /// Nothing if the budget is spent, or the scenario makes no sense.
  std::optional<TrialResult> try_run(const Scenario& scenario) {
    if (spent_ >= budget_) return std::nullopt;
    spent_ += cost_of_an_edge * scenario.graph.edges.size() + 100;
    try {
      TrialResult result = run_trial_safely(scenario, in_process_);
      spent_ += result.has(Symptom::hang) ? cost_of_a_hang : result.cost;
      if (result.excuse == Excuse::none) return result;
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): it is no candidate.
    }
    return std::nullopt;
  }

  std::optional<Violation> same_violation(const Scenario& scenario,
                                          const TrialResult& result) const {
    for (const Flaw& flaw : result.judgment.flaws) {
      if (flaw.property == best_.property && flaw.symptom == best_.symptom)
        return Violation{flaw.property, flaw.account, scenario, flaw.symptom};
    }
    return std::nullopt;
  }

  void bring_graph_inline() {
    // That prepares the program in this process.
    const bool is_sudden = ends_its_process(best_.symptom) || best_.symptom == Symptom::exception;
    if (is_sudden && held_by(best_.scenario.plan()).prepares) return;
    const Scenario candidate = with_inline_graph(best_.scenario);
    budget_ = std::max(budget_, budget_per_edge * candidate.graph.edges.size());
    if (!candidate.graph.edges.empty()) accept(candidate, seeds_for_inline_graph);
  }

  /// Then its timing does not matter, and neither will that of a candidate.
  bool fails_on_every_seed() {
    if (!best_.scenario.job.faults.empty() && best_.symptom == Symptom::other) return false;
    Scenario alone = calmed(best_.scenario);
    alone.properties = best_.scenario.properties;
    alone.cluster.workers = 1;
    for (std::uint64_t i = 0; i < 4; ++i, ++alone.cluster.seed) {
      const std::optional<TrialResult> result = try_run(alone);
      if (!result || !same_violation(alone, *result)) return false;
    }
    return true;
  }

  void hurry() {
    CheckLimits& limits = best_.scenario.limits;
    const CheckLimits full = best_.scenario.limits_in_force();
    const std::uint64_t updates = hasty_updates + best_.scenario.graph.edges.size();
    if (best_.symptom == Symptom::livelock)
      limits.max_updates = std::min(updates, full.max_updates.value_or(updates));
    if (best_.symptom == Symptom::hang) limits.hang_seconds = hasty_seconds;
  }

  /// The smallest of a few that still does not end within the user's limits.
  Violation confirmed() {
    budget_ = UINT64_MAX;
    for (std::size_t count = steps_.size(); count > 0; count /= 2) {
      Scenario scenario = steps_[count - 1];
      scenario.limits = found_.scenario.limits;
      const std::optional<TrialResult> result = try_run(scenario);
      if (auto violation = result ? same_violation(scenario, *result) : std::nullopt)
        return std::move(*violation);
    }
    return std::move(found_);
  }

  double calm_seconds(const Scenario& scenario) {
    Scenario calm = calmed(scenario);
    calm.is_optional |= best_.symptom == Symptom::livelock;
    const std::optional<TrialResult> result = try_run(calm);
    return result ? result->compute_seconds : 0;
  }

  Scenario with_scaled_times(Scenario scenario) {
    const double ratio = calm_seconds(scenario) / std::max(1e-9, calm_seconds(best_.scenario));
    const auto scale = [&](Duration& time) {
      time = std::chrono::ceil<Duration>(time * std::clamp(ratio, 1e-3, 1.0));
    };
    if (scenario.job.snapshots.every) scale(*scenario.job.snapshots.every);
    for (Fault& fault : scenario.job.faults) {
      if (fault.during == Milestone::compute) scale(fault.at);
    }
    return scenario;
  }

  bool accept(const Scenario& candidate) {
    const bool is_rare =
        seeds_ > 1 && std::holds_alternative<sim::Priorities>(candidate.cluster.order);
    return accept(candidate, is_rare ? seeds_for_priorities : seeds_);
  }

  bool accept(const Scenario& candidate, std::uint64_t seeds) {
    if (spent_ >= budget_) return false;
    const bool has_times =
        seeds > 1 && (!candidate.job.faults.empty() || candidate.job.snapshots.every);
    std::array forms{candidate, has_times ? with_scaled_times(candidate) : candidate};
    for (std::uint64_t i = 0; i < seeds; ++i) {
      Scenario& form = forms[i % 2];
      form.cluster.seed = candidate.cluster.seed + (has_times ? i / 2 : i);
      const std::optional<TrialResult> result = try_run(form);
      if (!result) return false;
      std::optional<Violation> found = same_violation(form, *result);
      auto* const priorities = std::get_if<sim::Priorities>(&form.cluster.order);
      if (priorities != nullptr && !found && result->steps > 0) priorities->steps = result->steps;
      if (!found) continue;
      best_ = std::move(*found);
      ++accepted_;
      if (is_endless(best_.symptom)) steps_.push_back(form);
      return true;
    }
    return false;
  }

  bool accept_change(FunctionRef<void(Scenario&)> change) {
    Scenario candidate = best_.scenario;
    change(candidate);
    return accept(candidate);
  }

  void remove_trouble() {
    const Job& job = best_.scenario.job;
    for (auto i = std::ssize(job.faults); i-- > 0;)
      accept_change([&](Scenario& s) { s.job.faults.erase(s.job.faults.begin() + i); });
    for (std::size_t i = 0; i < job.faults.size(); ++i) {
      for (std::uint64_t update = job.faults[i].update.value_or(0) / 2; update > 0; update /= 2) {
        if (!accept_change([&](Scenario& s) { s.job.faults[i].update = update; })) break;
      }
    }
    if (!job.load.input.vertex_table.empty())
      accept_change([](Scenario& s) { s.job.load.input.vertex_table.clear(); });
    if (job.snapshots.every) accept_change([](Scenario& s) { s.job.snapshots = {}; });
    if (job.faults.empty() && job.failure_timeout)
      accept_change([](Scenario& s) { s.job.failure_timeout.reset(); });
    for (std::uint32_t staleness = 0; staleness < std::min(job.engine.staleness, 4U); ++staleness)
      accept_change([&](Scenario& s) { s.job.engine.staleness = staleness; });
    if (job.engine.thresholds.number != 0)
      accept_change([](Scenario& s) { s.job.engine.thresholds = {}; });
    if (!std::holds_alternative<std::monostate>(best_.scenario.cluster.order))
      accept_change([](Scenario& s) { s.cluster.order = {}; });
  }

  /// Leaves as many of the last moves as it can to virtual time.
  void shorten_order() {
    for (std::uint64_t length = sim::most_steps(best_.scenario.cluster.order); length > 0;) {
      Scenario candidate = best_.scenario;
      auto* const moves = std::get_if<sim::Moves>(&candidate.cluster.order);
      if (moves == nullptr || moves->empty()) return;
      moves->resize(moves->size() - std::min<std::size_t>(length, moves->size()));
      if (!accept(candidate, 1)) length /= 2;
    }
  }

  void remove_workers() {
    const sim::Cluster& cluster = best_.scenario.cluster;
    for (std::uint32_t workers = 1; workers < cluster.workers; workers += 1 + workers / 4) {
      accept_change([&](Scenario& s) {
        s.cluster.workers = workers;
        for (Fault& fault : s.job.faults) {
          std::set<WorkerId> left;
          for (const WorkerId worker : fault.workers)
            left.insert(WorkerId{std::min(raw(worker), workers - 1)});
          if (left.size() == fault.workers.size()) fault.workers.assign(left.begin(), left.end());
        }
      });
    }
    if (cluster.threads != 1) accept_change([](Scenario& s) { s.cluster.threads = 1; });
  }

  /// Tries to do without each run of the `count()` items, in ever shorter runs.
  void remove_runs(FunctionRef<std::size_t()> count,
                   FunctionRef<void(InlineGraph&, std::size_t, std::size_t)> erase) {
    std::size_t failures = 0;
    for (std::size_t length = count() / 2; length > 0; length /= 2) {
      for (std::size_t first = 0; first < count() && spent_ < budget_;) {
        if (failures > most_failures_in_a_row && count() > most_failures_in_a_row) return;
        Scenario candidate = best_.scenario;
        erase(candidate.graph, first, std::min(first + length, count()));
        const bool is_accepted = !candidate.graph.edges.empty() && accept(candidate);
        failures = is_accepted ? 0 : failures + 1;
        if (!is_accepted) first += length;
      }
    }
  }

  void remove_vertices() {
    const auto erase = [](InlineGraph& graph, std::size_t first, std::size_t last) {
      const std::vector<std::string> all = graph.vertices();
      const std::set<std::string> gone(&all[first], all.data() + last);
      std::erase_if(graph.edges, [&](const InlineGraph::Edge& edge) {
        return gone.contains(edge.source) || gone.contains(edge.target);
      });
      std::erase_if(graph.parts, [&](const auto& part) { return gone.contains(part.first); });
    };
    remove_runs([&] { return best_.scenario.graph.vertices().size(); }, erase);
  }

  void remove_edges() {
    const auto erase = [](InlineGraph& graph, std::size_t first, std::size_t last) {
      graph.edges.erase(graph.edges.begin() + static_cast<std::ptrdiff_t>(first),
                        graph.edges.begin() + static_cast<std::ptrdiff_t>(last));
    };
    remove_runs([&] { return best_.scenario.graph.edges.size(); }, erase);
  }

  void make_plain() {
    const auto edges = [&]() -> const auto& { return best_.scenario.graph.edges; };
    const CheckLimits limits = best_.scenario.limits_in_force();
    const bool may_weigh_one =
        limits.min_weight.value_or(1) <= 1 && limits.max_weight.value_or(1) >= 1;
    if (best_.scenario.program().plain.draw_graph &&
        !best_.scenario.program().plain.has_precondition)
      return;  // Its weights may be the only ones that it takes.
    const auto weigh_one = [&](std::size_t first, std::size_t last) {
      const auto is_one = [](const InlineGraph::Edge& edge) { return edge.weight == 1; };
      if (!may_weigh_one ||
          std::ranges::all_of(std::span(edges()).subspan(first, last - first), is_one))
        return;
      accept_change([&](Scenario& s) {
        for (std::size_t i = first; i < last; ++i) s.graph.edges[i].weight = 1;
      });
    };
    weigh_one(0, edges().size());
    for (std::size_t i = 0; edges().size() <= most_weights_tried && i < edges().size(); ++i)
      weigh_one(i, i + 1);
    if (best_.scenario.is_unusual) accept_change([](Scenario& s) { number_from_zero(s.graph); });
  }

  /// In the same order.
  static void number_from_zero(InlineGraph& graph) {
    std::map<std::pair<std::size_t, std::string>, std::size_t> numbers;
    for (const std::string& id : graph.vertices()) numbers[{id.size(), id}] = 0;
    for (std::size_t next = 0; auto& entry : numbers) entry.second = next++;
    for (InlineGraph::Edge& edge : graph.edges) {
      for (std::string* id : {&edge.source, &edge.target})
        *id = std::to_string(numbers[{id->size(), *id}]);
    }
  }

  bool in_process_;
  Violation found_;
  Violation best_;
  /// Of a run that does not end: each scenario that was accepted.
  std::vector<Scenario> steps_;
  std::uint64_t seeds_ = seeds_per_candidate;
  std::size_t accepted_ = 0;
  std::uint64_t spent_ = 0;
  std::uint64_t budget_ = least_budget;
};

}  // namespace

Violation shrink(Violation violation, bool in_process) {
  return Shrinker(std::move(violation), in_process).run();
}

}  // namespace weft
