#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <iostream>

#include "check/explain.hpp"
#include "check/findings.hpp"
#include "cli/commands.hpp"
#include "cli/job_settings.hpp"
#include "cli/outputs.hpp"
#include "cli/recording.hpp"
#include "cli/side_file.hpp"
#include "cli/stats.hpp"
#include "cli/summary.hpp"
#include "cli/views.hpp"
#include "debug/debugger.hpp"
#include "operate/log.hpp"
#include "weft/net/host_storage.hpp"
#include "weft/net/launch.hpp"

namespace weft {
namespace {

std::vector<Property> properties_for(const Settings& settings, const Replay& replay, const Job& job,
                                     const Plan& plan) {
  const bool is_serializable = Scenario{{}, job, {}, {}}.is_serializable();
  const Choice choice{job.engine, job.load.cut, is_serializable, {}};
  std::vector<Property> properties = properties_of(plan, choice, settings.properties);
  // What the file expects must be looked for.
  const std::optional<Property> expected = replay.file.expected.value_or(Expectation()).violation;
  if (expected && !replay.is_changed && std::ranges::count(properties, *expected) == 0 &&
      expected != Property::terminates)
    properties.push_back(properties_of(plan, choice, {*expected}).front());
  if (replay.recording.empty()) return properties;
  if (std::ranges::count(settings.properties, Property::snapshot) > 0)
    throw InputError("a recording keeps no snapshots to judge; `check --property snapshot` does");
  for (const Property timed : {Property::strict_serializable, Property::staleness}) {
    if (settings.place.workers == 1 || std::ranges::count(settings.properties, timed) == 0)
      continue;
    throw InputError(
        "a recording does not say if its workers share a clock; write its history with --history, "
        "and judge that with `check --history`");
  }
  if (!settings.properties.empty()) return properties;
  // Judging a result runs the whole job again, so for a real one that must be asked for.
  std::erase_if(properties, [](Property one) { return one >= Property::result; });
  return properties;
}

Scenario scenario_of(const Settings& settings, const AnyAlgorithm& algorithm,
                     const Replay& replay) {
  Settings own = settings;
  own.output = replay.recorded_output;
  own.history = replay.recorded_history;
  Scenario scenario{{}, job_of(own, &algorithm), {}, {}, settings.limits};
  net::HostStorage host;
  const Place& place = settings.place;
  scenario.cluster = {place.sim.empty() && replay.file.profile
                          ? *replay.file.profile
                          : sim::find_profile(place.sim.empty() ? "c5n" : place.sim, host),
                      place.workers, place.threads, place.seed};
  scenario.cluster.order = replay.file.order;
  if (settings.load.input.paths.empty()) scenario.graph = replay.file.graph;
  scenario.properties = properties_for(settings, replay, scenario.job, scenario.plan());
  if (replay.recording.empty() && settings.snapshots.mode && !settings.snapshots.every)
    throw InputError("a scenario takes snapshots only with --snapshot-every");
  if (!settings.history.empty() && scenario.job.engine.type.has_supersteps())
    throw InputError("the sync engine has no serial history to record; leave --history out");
  check_job(scenario.job, place.workers);
  return scenario;
}

/// A run with its verdict.
struct Judged {
  RunRecord record;
  std::optional<Violation> violation;
  std::string words;
  /// Of properties that the run could not have violated.
  std::vector<std::string> warnings{};
};

std::string verdict_on(const Violation& violation, const std::string& account) {
  return fmt::format("The run violates \"{}\".\n{}", property_names.name(violation.property),
                     account);
}

void give_verdict(const Scenario& scenario, const Judgment& judgment, Judged& run) {
  run.violation = judgment.first_in(scenario);
  if (run.violation) {
    run.words += verdict_on(*run.violation, explain(*run.violation, run.record));
    return;
  }
  if (!run.record.failure.empty()) {
    run.words += fmt::format("The job failed: {}.\n", run.record.failure);
    return;
  }
  std::vector<std::string> names;
  for (const Property property : scenario.properties) {
    if (judgment.exercised.at(raw(property))) {
      names.push_back(property_names.name(property));
    } else if (property != Property::snapshot || scenario.job.snapshots.every) {
      run.warnings.push_back(why_not_exercised(property));
    }
  }
  if (run.record.report.faults_struck < scenario.job.faults.size()) {
    run.warnings.push_back(fmt::format("{} of the {} struck", run.record.report.faults_struck,
                                       counted(scenario.job.faults.size(), "fault")));
  }
  run.words += fmt::format("No violation in {}, of: {}.\n",
                           counted(run.record.report.engine.updates, "update"),
                           names.empty() ? "nothing" : join(names));
}

Judged judge_recording(const std::string& folder, const Scenario& scenario) {
  Judged run{play_recording(folder, scenario), {}, {}};
  const RunRecord& record = run.record;
  const bool is_whole = record.history.updates.empty() || scenario.job.snapshots.with_history ||
                        !record.began_from_snapshot;
  Judgment judgment;
  if (!is_whole) {
    run.words = "The job went on from a snapshot and ran without --history, so it is not judged.\n";
    if (record.failure.empty()) return run;
  } else if (record.failure.empty()) {
    judgment = judge_run(scenario, record);
  } else if (std::ranges::count(scenario.properties, Property::serializable) > 0) {
    const std::vector<sim::Dependency> cycle = sim::judge(record.history).cycle;
    if (!cycle.empty())
      judgment.flaws = {
          {Property::serializable, Symptom::other, sim::describe_cycle(record.history, cycle)}};
  }
  give_verdict(scenario, judgment, run);
  return run;
}

Judged run_and_judge(const Replay& replay, const Scenario& scenario) {
  if (!replay.recording.empty()) return judge_recording(replay.recording, scenario);
  Judged run{run_scenario(scenario), {}, {}};
  give_verdict(scenario, judge_run(scenario, run.record), run);
  return run;
}

/// Tries the scenario in a child process. Returns the violation if that crashes or hangs.
std::optional<Judged> find_fatal_flaw(const Scenario& scenario) {
  const TrialResult result = run_trial_safely(scenario, false);
  const std::optional<Violation> violation = result.judgment.first_in(scenario);
  if (!violation || !ends_its_process(violation->symptom)) return std::nullopt;
  return Judged{{.failure = violation->account},
                violation,
                verdict_on(*violation, explain(*violation, false))};
}

int replay_over_seeds(const Settings& settings, const Scenario& scenario, std::uint64_t seeds) {
  if (settings.debug || settings.expects || !settings.output.empty() || !settings.history.empty())
    throw InputError("--debug, --expect, -o and --history are for one run; leave --seeds out");
  return search_command(settings, {.plan = scenario.plan(),
                                   .first_seed = scenario.cluster.seed,
                                   .seeds = seeds,
                                   .in_process = settings.in_process,
                                   .threads = threads_at({}),
                                   .fixed = scenario});
}

std::optional<Property> violated_in(const Judged& run) {
  return run.violation ? std::optional(run.violation->property) : std::nullopt;
}

std::string violation_in_words(std::optional<Property> violated) {
  return violated ? fmt::format("a violation of \"{}\"", property_names.name(*violated))
                  : "no violation";
}

std::string compare_with_saved(const Replay& replay, const Judged& run) {
  if (!replay.file.expected) return "";
  const Expectation& expected = *replay.file.expected;
  std::string text;
  if (expected.violation != violated_in(run)) {
    text += expected.violation ? fmt::format("When it was saved, it violated \"{}\".\n",
                                             property_names.name(*expected.violation))
                               : "When it was saved, it violated nothing.\n";
  }
  if (replay.is_changed || !expected.trace_hash || expected.trace_hash == run.record.trace.hash)
    return text;
  return text +
         fmt::format(
             "This is not the run that was saved: its trace hash is {:016x}, not {:016x}. The "
             "code or the file has changed.\n",
             run.record.trace.hash, *expected.trace_hash);
}

Console console_of(const Settings& settings) {
  const bool is_typed = ::isatty(STDIN_FILENO) == 1;
  const auto print = [&settings](const std::string& text) { print_result(settings, text); };
  const auto read_line = [=]() -> std::optional<std::string> {
    if (is_typed) print("(weft) ");
    std::string line;
    if (!std::getline(std::cin, line)) return std::nullopt;
    if (!is_typed) print("(weft) " + line + '\n');
    return line;
  };
  return {read_line, print};
}

}  // namespace

int replay_command(const Settings& settings, const AnyAlgorithm& algorithm, const Replay& replay) {
  Settings guarded = settings;
  if (settings.save != replay.file.path) guarded.load.input.paths.push_back(replay.file.path);
  guarded.snapshots = {};
  Scenario scenario = scenario_of(settings, algorithm, replay);
  refuse_overwriting(guarded, scenario.job.description, scenario.job.side_files);
  if (settings.replayed_seeds)
    return replay_over_seeds(settings, scenario, *settings.replayed_seeds);
  if (settings.expects && !replay.file.expected)
    throw InputError(replay.file.path + " has no [expect]; leave --expect out");
  if (settings.debug) {
    debug(
        scenario, [&](const Scenario& watched) { return run_and_judge(replay, watched).words; },
        console_of(settings));
    return 0;
  }
  SideFile stats(settings.stats);
  net::HostStorage host;
  Output output(host, settings.output, format_for(settings.output, scenario.job.load.input.raw_ids),
                scenario.job.folder_files(), true);
  SideFile history(settings.history);
  SideFile saved(settings.save);
  const bool is_real = !replay.recording.empty();
  Views views(settings);
  std::optional<Judged> fatal;
  if (!is_real && !settings.in_process) fatal = find_fatal_flaw(scenario);
  views.follow(scenario.job, scenario.cluster.workers, !is_real);

  const Judged run = fatal ? *fatal : run_and_judge(replay, scenario);
  for (const std::string& warning : run.warnings) warn(warning);
  const Expectation expected = replay.file.expected.value_or(Expectation{violated_in(run), {}});
  if (expected.violation != violated_in(run) && !replay.is_changed) {
    warn(fmt::format("{} expects {}, and there is {}{}", replay.file.path,
                     violation_in_words(expected.violation),
                     run.violation ? violation_in_words(violated_in(run)) : "none",
                     settings.expects ? "" : "; --expect makes that a failure"));
  }
  const RunRecord& record = run.record;
  if (record.failure.empty() && output.is_wanted()) write_recorded_result(scenario, record, output);
  history.write_with([&](Replacement& file) { write_history(record.history, file); });
  if (saved)
    saved.write(spell_scenario(
        scenario,
        Expectation{violated_in(run), fatal ? std::nullopt : std::optional(record.trace.hash)}));
  const Finished finished{
      record.report, scenario.cluster.workers, scenario.cluster.threads, net::peak_memory_bytes(),
      Simulation{is_real ? "" : scenario.cluster.profile.name, "", record.trace}};
  stats.write(job_stats(scenario.job, finished, stats.seconds_open(), run.violation ? 1 : 0));

  const std::string heading =
      is_real
          ? fmt::format("Replayed {} events of {}, each as it was recorded.\n",
                        grouped(record.trace.events), counted(scenario.cluster.workers, "worker"))
          : fmt::format("Replayed, simulated: {}.\n", scenario.describe());
  const std::string account = heading + run.words + compare_with_saved(replay, run);
  views.write_judged(scenario, record, run.violation, account);
  print_result(settings, account);
  if (settings.expects) return expected.violation == violated_in(run) ? 0 : exit_violated;
  if (run.violation) return exit_violated;
  return is_real && !record.failure.empty() ? exit_job_failed : 0;
}

}  // namespace weft
