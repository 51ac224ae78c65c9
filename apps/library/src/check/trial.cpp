#include "check/trial.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "check/oracles/whole_program.hpp"

namespace weft {
namespace {

constexpr double usual_hang_seconds = 2;
// One batch of updates may cover the whole graph.
constexpr double hang_seconds_for_each_edge = 0.002;

/// A pulse's stage is one of these, or 2 plus the property that is being judged; for an optional
/// scenario, plus `optional_stages`.
constexpr std::uint32_t drawing_stage = 0;
constexpr std::uint32_t running_stage = 1;
constexpr std::uint32_t optional_stages = 64;

TrialResult judged_trial(const Scenario& scenario, bool repeats) {
  if (scenario.program().plain.has_precondition) {
    const WholeProgram whole(scenario);
    if (!whole.make()->accepts(whole.graph())) return {.excuse = Excuse::refused};
  }
  const RunRecord record = run_scenario(scenario);
  const JobReport& report = record.report;
  TrialResult result{
      judge_run(scenario, record),
      record.was_given_up ? Excuse::too_slow : Excuse::none,
      report.engine,
      report.load_seconds,
      report.compute_seconds,
      scenario.job.faults.size(),
      report.faults_struck,
      report.snapshots,
      report.recoveries,
      report.restored_updates > 0,
      record.trace.hash,
      record.trace.events + std::max(record.history.updates.size(), report.engine.updates),
      record.trace.computing_events};
  if (!repeats || !result.judgment.flaws.empty() || record.was_given_up) return result;
  const RunRecord again = run_scenario(scenario);
  if (again.trace.hash != record.trace.hash || again.data != record.data) {
    result.judgment.flaws.push_back(
        {Property::result, Symptom::other,
         "The same seed gave two different runs.\nA program must depend only on its arguments.\n"});
  }
  return result;
}

}  // namespace

bool TrialResult::has(Symptom symptom) const {
  return std::ranges::count(judgment.flaws, symptom, &Flaw::symptom) > 0;
}

bool TrialResult::is_endless() const {
  return std::ranges::any_of(judgment.flaws, weft::is_endless, &Flaw::symptom);
}

void follow_stages(Scenario& scenario, net::Pulse& pulse) {
  const auto seconds_for = [given = scenario.limits_in_force().hang_seconds](std::uint64_t edges) {
    return given.value_or(usual_hang_seconds +
                          static_cast<double>(edges) * hang_seconds_for_each_edge);
  };
  const bool is_inline = !scenario.graph.edges.empty();
  const auto seconds =
      std::make_shared<double>(is_inline ? seconds_for(scenario.graph.edges.size())
                                         : scenario.limits_in_force().hang_seconds.value_or(0));
  // Nothing is known of how long a call takes in a program that reads files by itself.
  if (!is_inline && !held_by(scenario.plan()).prepares) {
    scenario.job.watch = [=, &pulse](const WorkerView& worker) {
      *seconds = seconds_for(worker.shard.facts.edges);
      pulse.enter(running_stage, *seconds);
      return std::shared_ptr<void>();
    };
  }
  scenario.pulse = &pulse;
  scenario.on_judging = [=, &pulse, is_optional = scenario.is_optional](Property property) {
    pulse.enter((is_optional ? optional_stages : 0) + 2 + raw(property),
                is_optional ? seconds_for(0) : *seconds);
  };
  pulse.enter(running_stage, *seconds);
}

TrialResult run_trial(Scenario scenario, net::Pulse* pulse, bool repeats) {
  if (pulse != nullptr) follow_stages(scenario, *pulse);
  try {
    return judged_trial(scenario, repeats);
  } catch (const InputError&) {
    if (!scenario.is_unusual) throw;
    return {.excuse = Excuse::refused};
  }
}

TrialResult result_of(const net::TaskEnd& end) {
  if (end.kind == net::TaskEnd::Kind::returned) {
    end.outcome.rethrow(WorkerId{0});
    return decode<TrialResult>(end.outcome.result);
  }
  const bool hangs = end.kind == net::TaskEnd::Kind::hung;
  if (hangs && end.stage >= optional_stages) return {.excuse = Excuse::too_slow};
  if (end.stage == drawing_stage)
    throw Error(fmt::format("drawing a graph crashed: {}. {}", end.cause, end.last_words));
  const std::uint32_t stage = end.stage % optional_stages;
  const Property property =
      stage == running_stage ? Property::terminates : static_cast<Property>(stage - 2);
  const std::string when =
      stage == running_stage ? ""
                             : fmt::format(" as \"{}\" was judged", property_names.name(property));
  std::string account =
      hangs ? fmt::format(
                  "The program hangs{}: a call has not returned after {:.3g} s of CPU time.\nIf it "
                  "is only slow, raise --hang-seconds.\n",
                  when, end.patience_seconds)
            : fmt::format("The program crashed{}: {}.\n", when, end.cause);
  for (std::size_t first = 0; first < end.last_words.size();) {
    const std::size_t last = std::min(end.last_words.find('\n', first), end.last_words.size());
    account.append("  ").append(end.last_words, first, last - first).append("\n");
    first = last + 1;
  }
  TrialResult result;
  result.judgment.flaws.push_back({property, hangs ? Symptom::hang : Symptom::crash, account});
  result.judgment.exercised.at(raw(property)) = true;
  return result;
}

TrialResult run_trial_safely(const Scenario& scenario, bool in_process) {
  if (in_process) return run_trial(scenario, nullptr);
  TrialResult result;
  net::run_isolated(
      1, 1, [&](std::uint64_t, net::Pulse& pulse) { return encode(run_trial(scenario, &pulse)); },
      [&](std::uint64_t, const net::TaskEnd& end) {
        result = result_of(end);
        return true;
      });
  return result;
}

}  // namespace weft
