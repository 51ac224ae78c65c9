#include <fmt/core.h>

#include <algorithm>
#include <atomic>

#include "check/draw.hpp"
#include "check/draw_graph.hpp"
#include "check/exhaustive.hpp"
#include "check/explain.hpp"
#include "check/findings.hpp"
#include "check/shrink.hpp"
#include "check/tiny_scenario.hpp"
#include "weft/net/launch.hpp"

namespace weft {
namespace {

// One seed in this many runs twice, to show that it repeats.
constexpr std::uint64_t repeat_interval = 16;
constexpr std::uint64_t most_graphs_for_a_seed = 200;
constexpr std::uint64_t seeds_between_reports = 32;

class Seeker {
 public:
  Seeker(const Search& search, std::vector<Property> properties)
      : search_(search), profiles_(profiles_for(search)), findings_{std::move(properties)} {}

  Findings run() && {
    const Scenario sample =
        search_.fixed.value_or(Scenario{{}, {.plan = search_.plan}, {}, {}, search_.limits});
    check_limits(sample.limits_in_force());
    search_.in_process ? run_on_threads() : run_in_children();
    if (findings_.refused == findings_.seeds)
      throw InputError(
          "the program refused every graph, as bad input or by `accepts_graph`; give it a "
          "`draw_graph`, or other INPUT");
    findings_.warnings = warnings_on(search_, findings_);
    if (findings_.first) {
      findings_.first->scenario =
          scenario_safely(search_.first_seed + findings_.runs_to_first_violation - 1);
    }
    return std::move(findings_);
  }

  Scenario scenario_safely(std::uint64_t seed) const {
    Scenario scenario = scenario_for(
        seed, [&](const Scenario& calm) { return run_trial_safely(calm, search_.in_process); });
    if (search_.observed) std::erase(scenario.properties, *search_.observed);
    return scenario;
  }

 private:
  /// Faults are timed against a run without them, which also shows if the program takes the graph,
  /// and over how many steps priorities are to change.
  Scenario scenario_for(std::uint64_t seed, FunctionRef<TrialResult(const Scenario&)> run) const {
    if (search_.fixed) {
      Scenario scenario = *search_.fixed;
      scenario.cluster.seed = seed;
      return scenario;
    }
    const bool has_trouble = draws_trouble(search_, seed);
    const bool has_priorities = search_.kind == SearchKind::pct;
    const bool may_redraw =
        search_.load.input.paths.empty() && program_of(search_.plan).plain.has_precondition;
    for (std::uint64_t attempt = 0;; ++attempt) {
      Scenario scenario = draw_scenario(search_, profiles_, seed, attempt);
      scenario.properties = findings_.properties;
      if (!has_trouble && !may_redraw && !has_priorities) return scenario;
      Scenario calm = calmed(scenario);
      calm.is_optional =
          !scenario.graph.edges.empty();  // Without a history, a livelock is slow to show.
      calm.job.has_result = false;
      const TrialResult result = run(calm);
      if (result.excuse == Excuse::refused && may_redraw && attempt < most_graphs_for_a_seed)
        continue;
      if (result.excuse != Excuse::none || !result.judgment.flaws.empty()) return scenario;
      if (has_priorities) scenario.cluster.order = sim::Priorities{search_.depth, result.steps + 1};
      if (has_trouble) {
        draw_trouble(search_,
                     {.engine = result.engine,
                      .load_seconds = result.load_seconds,
                      .compute_seconds = result.compute_seconds},
                     scenario);
      }
      return scenario;
    }
  }

  TrialResult try_seed(std::uint64_t index, net::Pulse* pulse) const {
    const std::uint64_t seed = search_.first_seed + index;
    const auto run_calm = [&](const Scenario& calm) {
      TrialResult result = run_trial(calm, pulse);
      if (pulse != nullptr) pulse->enter(0, 0);
      return result;
    };
    return run_trial(scenario_for(seed, run_calm), pulse, seed % repeat_interval == 0);
  }

  /// Returns whether the search goes on.
  bool take(const TrialResult& result) {
    const std::optional<Flaw> flaw = add_trial(findings_, result, search_.observed);
    if (flaw && !findings_.first)
      findings_.first = Violation{flaw->property, flaw->account, {}, flaw->symptom};
    if (findings_.seeds % seeds_between_reports == 0 || !search_.load.input.paths.empty())
      report(fmt::format("seed {} of {}, {} violations", findings_.seeds, search_.seeds,
                         findings_.violations));
    findings_.was_cut_short = result.is_endless() && findings_.seeds < search_.seeds;
    return !findings_.was_cut_short;
  }

  void run_in_children() {
    net::run_isolated(
        search_.seeds, search_.threads,
        [&](std::uint64_t index, net::Pulse& pulse) { return encode(try_seed(index, &pulse)); },
        [&](std::uint64_t, const net::TaskEnd& end) {
          findings_.peak_memory_bytes =
              std::max(findings_.peak_memory_bytes, end.peak_memory_bytes);
          return take(result_of(end));
        });
  }

  void run_on_threads() {
    net::launch({1, search_.threads}, [&](Runtime& host) {
      const std::uint64_t batch =
          (search_.load.input.paths.empty() ? seeds_between_reports : 1) * search_.threads;
      while (findings_.seeds < search_.seeds && !findings_.was_cut_short) {
        std::vector<TrialResult> results(std::min(batch, search_.seeds - findings_.seeds));
        std::atomic<std::size_t> last_needed = results.size();
        host.executor.for_ranges(results.size(), 1, 1'000'000, [&](std::size_t i, std::size_t) {
          if (i > last_needed) return;
          results[i] = try_seed(findings_.seeds + i, nullptr);
          if (results[i].is_endless() && i < last_needed) last_needed = i;
        });
        for (const TrialResult& result : results) {
          if (!take(result)) break;
        }
      }
      return Bytes();
    });
  }

  void report(const std::string& text) const {
    if (search_.on_progress) search_.on_progress(text);
  }

  const Search& search_;
  std::vector<sim::Profile> profiles_;
  Findings findings_;
};

/// What the engine's declaration promises of this program's histories.
std::vector<Property> promised_of_history(const EngineOptions& engine,
                                          const detail::AnyProgram& program) {
  using enum protocol::Isolation;
  const protocol::Declaration& declared = engine.type.declared;
  const protocol::Isolation isolation = promised_isolation(engine, program);
  std::vector<Property> promised;
  if (isolation == read_committed) promised.push_back(Property::read_committed);
  if (isolation == snapshot_isolation) promised.push_back(Property::snapshot_isolation);
  if (isolation >= serializable) promised.push_back(Property::serializable);
  // Where updates exclude each other, that oracle requires each dependency to follow the clock.
  if (isolation == strict_serializable && !declared.is_exclusive)
    promised.push_back(Property::strict_serializable);
  if (declared.bounds_staleness) promised.push_back(Property::staleness);
  return promised;
}

}  // namespace

std::vector<Property> properties_of(const Plan& plan, const Choice& choice,
                                    const std::vector<Property>& asked) {
  const detail::AnyProgram& program = program_of(plan);
  const detail::AnyPlainProgram& plain = program.plain;
  const bool is_sync = choice.options.type.has_supersteps();
  const bool repeats = is_sync || (choice.options.type.has_color_steps() && choice.serializable);
  const bool agrees = plan.options.agreement.has_value();
  if (is_sync && std::ranges::any_of(asked, is_of_history))
    throw InputError("the sync engine has no serial history to check; use --engine chromatic");
  if (!repeats && !agrees && !plain.says_what_is_right() &&
      std::ranges::count(asked, Property::result) > 0) {
    throw InputError(
        "the program has no `holds`, `check_end` or `reference` to judge its result by; use "
        "--property serializable");
  }
  if (program.make_stepper && std::ranges::count(asked, Property::laws) > 0)
    throw InputError("a program of steps has no operators whose laws could be checked");
  if (!asked.empty()) return asked;
  std::vector<Property> promised = promised_of_history(choice.options, program);
  promised.push_back(Property::terminates);
  if (plain.says_what_is_right() || repeats || (agrees && choice.serializable))
    promised.push_back(Property::result);
  promised.push_back(Property::snapshot);
  if (program.make_stepper) return promised;
  if (plain.sum != nullptr || plain.message != nullptr || program.has_total || program.make_solver)
    promised.push_back(Property::laws);
  return promised;
}

Search search_for(const AnyAlgorithm& algorithm, const EngineRequest& request) {
  Job job;
  assign_algorithm(job, algorithm, request);
  return {.plan = plan_for(algorithm, request),
          .engine = request,
          .invocation = job.invocation,
          .description = job.description,
          .side_files = job.side_files};
}

Trial try_scenario(const Scenario& scenario) {
  const RunRecord record = run_scenario(scenario);
  return {record.report, judge_run(scenario, record).first_in(scenario)};
}

Findings run_search(const Search& search) {
  std::vector<Property> properties =
      search.fixed ? search.fixed->properties
                   : properties_of(search.plan, choose_engine(search.plan, search.engine),
                                   search.properties);
  for (const std::optional<Property>& further : {search.unpromised, search.observed}) {
    if (further) properties.insert(properties.begin(), *further);
  }
  if (search.depth < 1 || search.depth > sim::max_depth)
    throw InputError(fmt::format("the depth of a search must be 1 to {}", sim::max_depth));
  Findings findings = search.kind == SearchKind::exhaustive
                          ? search_every_order(search, std::move(properties))
                          : Seeker(search, std::move(properties)).run();
  if (!findings.first) return findings;
  if (search.shrinks) {
    if (search.on_progress) search.on_progress("shrinking");
    findings.shrunk = shrink(*findings.first, search.in_process);
  }
  findings.account = explain(findings.shrunk.value_or(*findings.first), search.in_process);
  return findings;
}

Scenario first_scenario(const Search& search, const Findings& findings) {
  if (findings.coverage) return tiny_scenario(search, findings.properties).scenario;
  return Seeker(search, findings.properties).scenario_safely(search.first_seed);
}

}  // namespace weft
