#include "cli/views.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "check/names.hpp"
#include "cli/report_findings.hpp"
#include "cli/report_setup.hpp"
#include "cli/shell_words.hpp"
#include "cli/summary.hpp"
#include "operate/kept_warnings.hpp"
#include "operate/log.hpp"
#include "weft/apps/choice.hpp"
#include "weft/sim/levels.hpp"

namespace weft {
namespace {

constexpr std::size_t most_updates_shown = 3000;
constexpr std::size_t most_racers_named = 3;

std::string datum_in_words(const Story& story, const Datum& datum) {
  const std::string source = story.name_of(GlobalId{datum.source});
  if (datum.edge == 0) return "vertex " + source;
  return fmt::format("the edge from {} to {}", source, story.name_of(GlobalId{datum.target}));
}

std::string reason_for(const Story& story, const History& history, const sim::Dependency& step) {
  using enum sim::Conflict;
  const std::string next = story.name_of(history.updates[step.to].vertex);
  if (step.conflict == real_time) return "ended before the update of vertex " + next + " began";
  const char* const then = step.conflict == write_read     ? "read"
                           : step.conflict == same_version ? "wrote too"
                                                           : "replaced";
  return fmt::format("{} version {} of {}, which the update of vertex {} {}",
                     step.conflict == read_write ? "read" : "wrote", step.access.version,
                     datum_in_words(story, history.data[step.access.datum]), next, then);
}

/// The level that a cycle must break to explain the property's violation, if one can.
std::optional<sim::Level> level_behind(std::optional<Property> violated) {
  if (violated == Property::result) return sim::Level::serializable;
  if (!violated || !is_of_history(*violated) || violated == Property::staleness)
    return std::nullopt;
  return sim::level_names.parse(property_names.name(*violated));
}

std::vector<CycleStep> cycle_in(const Story& story, const History& history, sim::Level level) {
  std::vector<CycleStep> steps;
  try {
    for (const sim::Dependency& step : sim::find_violation(history, level))
      steps.push_back(
          {step.from + 1, history.updates[step.from], reason_for(story, history, step)});
  } catch (const InputError&) {  // The violation is that the history makes no sense.
    return {};
  }
  return steps;
}

std::string racers_in(const Story& story) {
  if (story.cycle.size() > most_racers_named) return counted(story.cycle.size(), "update");
  std::vector<std::string> names;
  names.reserve(story.cycle.size());
  for (const CycleStep& step : story.cycle) names.push_back(story.name_of(step.update.vertex));
  const std::string last = names.back();
  names.pop_back();
  return fmt::format("the updates of vertices {} and {}", join(names), last);
}

std::string verdict_on(const Story& story, const Violation& violation) {
  if (!story.cycle.empty()) {
    return fmt::format("{}: {} raced.",
                       violation.property == Property::result
                           ? "The result is wrong"
                           : "Not " + property_names.name(violation.property),
                       racers_in(story));
  }
  std::string cause = violation.account.substr(0, violation.account.find('\n'));
  if (cause.ends_with(':') || cause.ends_with('.')) cause.pop_back();
  return fmt::format("The run violates \"{}\". {}.", property_names.name(violation.property),
                     cause);
}

std::string title_of(const Job& job, std::uint32_t workers, bool is_simulated) {
  return fmt::format("{}, {} engine, {}", job.invocation.program, job.engine.type.name(),
                     counted(workers, is_simulated ? "simulated worker" : "worker"));
}

std::string as_warning_lines(const std::vector<std::string>& warnings) {
  std::string text;
  for (const std::string& warning : warnings) text += "warning: " + warning + '\n';
  return text;
}

}  // namespace

Views::Views(const Settings& settings)
    : settings_(settings), report_(settings.report), trace_(settings.trace) {
  story_.command = shell_line(settings.words);
  story_.judged = {{"Nothing", "A run only computes. The commands check and replay judge it."}};
}

void Views::follow(Job& job, std::uint32_t workers, bool is_simulated) {
  if (!*this) return;
  story_.title = title_of(job, workers, is_simulated);
  story_.is_simulated = is_simulated;
  story_.workers = workers;
  story_.faults = job.faults;
  story_.settings = settings_of(job);
  job.on_activity = [this](Activity activity) {
    story_.names.insert(activity.sketch.names.begin(), activity.sketch.names.end());
    // A scenario whose disk fills is run a second time, and judged by that.
    const auto [place, is_new] =
        places_.try_emplace({activity.attempt, activity.worker}, story_.activities.size());
    (is_new ? story_.activities.emplace_back() : story_.activities[place->second]) =
        std::move(activity);
  };
  job.on_recovery = [this](const std::string& loss) { story_.losses.push_back(loss); };
}

void Views::write(const Finished& finished, const std::string& account) {
  if (!*this) return;
  const JobReport& report = finished.report;
  story_.verdict = fmt::format(
      "The job ran {} in {}{}{}.", counted(report.engine.updates, "update"),
      time_of(report.compute_seconds), story_.is_simulated ? " (simulated)" : "",
      report.recoveries > 0 ? ", with " + counted(report.recoveries, "recovery", "recoveries")
                            : "");
  const std::string warnings =
      as_warning_lines(kept_warnings()) + as_warning_lines(report.summary.warnings);
  story_.account = account + (warnings.empty() ? "" : '\n' + warnings);
  story_.ways_to_repeat = ways_to_repeat(settings_);
  describe_place(finished.threads, settings_.place.sim, settings_.place.seed);
  take_times(report);
  write_files();
}

void Views::write_failure(const std::string& cause) {
  if (!*this) return;
  story_.verdict = fmt::format("The job failed: {}.", cause);
  story_.is_bad = true;
  if (story_.ways_to_repeat.empty()) {
    story_.account = as_warning_lines(kept_warnings());
    story_.ways_to_repeat = ways_to_repeat(settings_);
    describe_place(settings_.place.threads, settings_.place.sim, settings_.place.seed);
  }
  try {
    write_files();
  } catch (const IoError&) {  // It must not hide the job's own failure.
    warn("the report or the trace could not be written");
  }
}

void Views::write_judged(const Scenario& scenario, const RunRecord& record,
                         const std::optional<Violation>& violation, const std::string& account) {
  if (!*this) return;
  const sim::Cluster& cluster = scenario.cluster;
  if (story_.title.empty()) {  // The run was not followed.
    Job job = scenario.job;
    follow(job, cluster.workers, true);
  }
  const History& history = record.history;
  const std::optional<Property> violated =
      violation ? std::optional(violation->property) : std::nullopt;
  story_.account = account;
  story_.judged = properties_judged(scenario, violated);
  if (story_.is_simulated) story_.judged.push_back({"The run shown", scenario.describe() + '.'});
  story_.ways_to_repeat =
      ways_to_repeat(settings_, story_.is_simulated ? &scenario : nullptr, record, violated);
  describe_place(cluster.threads, story_.is_simulated ? cluster.profile.name : "", cluster.seed);
  if (history.updates.size() <= most_updates_shown)
    story_.updates.assign(history.updates.begin(), history.updates.end());
  if (!history.updates.empty()) story_.names = names_in(scenario);
  if (!violation && !record.failure.empty()) {
    if (!story_.is_simulated || story_.faults.empty()) return write_failure(record.failure);
    story_.verdict = fmt::format("No violation. A fault ended this run: {}.", record.failure);
    return write_files();
  }
  take_times(record.report);
  if (const auto level = level_behind(violated)) story_.cycle = cycle_in(story_, history, *level);
  story_.is_bad = violation.has_value();
  story_.verdict = violation ? verdict_on(story_, *violation)
                             : fmt::format("No violation in this run of {}.",
                                           counted(record.report.engine.updates, "update"));
  write_files();
}

void Views::describe_place(unsigned threads, const std::string& profile, std::uint64_t seed) {
  std::ranges::move(settings_of(story_.workers, threads, profile, seed),
                    std::back_inserter(story_.settings));
}

void Views::take_times(const JobReport& report) {
  if (report.load_seconds + report.compute_seconds == 0) return;  // The job did not get to its end.
  const std::int64_t loaded_ns = std::llround(report.load_seconds * 1e9);
  story_.computing = {loaded_ns, loaded_ns + std::llround(report.compute_seconds * 1e9)};
}

void Views::write_files() {
  const std::vector<Lane> lanes = lanes_of(story_);
  story_.findings = findings_on(story_, lanes);
  if (report_) report_.write(page_of(story_, lanes));
  trace_.write_with([&](Replacement& file) { write_trace(story_, lanes, file); });
}

}  // namespace weft
