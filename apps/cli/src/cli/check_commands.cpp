#include <fmt/core.h>

#include "check/run_record.hpp"
#include "cli/commands.hpp"
#include "cli/job_settings.hpp"
#include "cli/outputs.hpp"
#include "cli/shell_words.hpp"
#include "cli/side_file.hpp"
#include "cli/stats.hpp"
#include "cli/summary.hpp"
#include "cli/views.hpp"
#include "operate/log.hpp"
#include "operate/progress_line.hpp"
#include "weft/net/host_storage.hpp"

namespace weft {
namespace {

std::string command_for_seed(const Settings& settings, const Scenario& scenario) {
  std::vector<std::string> words =
      without_options(settings.words, {"--seed", "--seeds", "--stats"});
  if (settings.tries_every_model) {
    words = without_options(words, {"--consistency"});
    words.insert(words.end(),
                 {"--consistency", consistency_names.name(scenario.job.engine.consistency)});
    if (!scenario.is_serializable() && settings.properties.empty()) {
      for (const Property property : scenario.properties)
        words.insert(words.end(), {"--property", property_names.name(property)});
    }
  }
  if (settings.search == SearchKind::exhaustive)
    return fmt::format("{} --seed {}", shell_line(words), settings.place.seed);
  return fmt::format("{} --seed {} --seeds 1", shell_line(words), scenario.cluster.seed);
}

Search search_of(const Settings& settings, const AnyAlgorithm& algorithm) {
  Search search = search_for(algorithm, engine_request_of(settings));
  search.load = settings.load;
  net::HostStorage host;
  if (settings.workers_are_given) search.workers = settings.place.workers;
  if (!settings.place.sim.empty()) search.profile = sim::find_profile(settings.place.sim, host);
  search.faults = settings.faults;
  search.failure_timeout = settings.failure_timeout;
  search.snapshot_every = settings.snapshots.every;
  search.snapshot_mode = settings.snapshots.mode;

  search.properties = settings.properties;
  search.limits = settings.limits;
  search.first_seed = settings.place.seed;
  search.seeds = settings.seeds;
  search.kind = settings.search;
  search.depth = settings.depth;
  search.bounds = settings.bounds;
  search.shrinks = settings.shrinks;
  search.in_process = settings.in_process;
  search.threads = threads_at({.threads = settings.place.threads});
  return search;
}

void show_progress(ProgressLine& line, Search& search) {
  if (line.is_visible()) search.on_progress = [&line](const std::string& text) { line.show(text); };
}

/// The files that tell of a search. They are opened before it.
class SearchFiles {
 public:
  explicit SearchFiles(const Settings& settings)
      : stats(settings.stats), settings_(settings), saved_(settings.save), views_(settings) {}

  SideFile stats;

  /// Shows the smallest violation, or else the first seed. Then prints `text`, and how to go on.
  void finish(const Search& search, const Findings& findings, std::string text) {
    const std::optional<Violation>& smallest = findings.shrunk ? findings.shrunk : findings.first;
    if (views_ || (saved_ && smallest)) {
      Scenario shown = smallest ? smallest->scenario : first_scenario(search, findings);
      views_.follow(shown.job, shown.cluster.workers, true);
      const bool is_fatal = smallest && ends_its_process(smallest->symptom);
      const RunRecord record = is_fatal ? RunRecord() : run_scenario(shown);
      views_.write_judged(shown, record, smallest, text);
      if (saved_ && smallest) {
        Expectation expected{smallest->property, {}};
        if (!is_fatal) expected.trace_hash = record.trace.hash;
        saved_.write(spell_scenario(shown, expected));
        text += fmt::format("\nSaved as {}, for `replay`.\n", settings_.save);
      }
    }
    if (findings.first)
      text += "\nTo repeat it:\n  " + command_for_seed(settings_, findings.first->scenario) + '\n';
    print_result(settings_, text);
  }

 private:
  const Settings& settings_;
  SideFile saved_;
  Views views_;
};

int check_every_model(const Settings& settings, const AnyAlgorithm& algorithm) {
  Job job;
  assign_algorithm(job, algorithm, {.catalog = settings.engine.catalog});
  refuse_overwriting(settings, job.description, job.side_files);
  SearchFiles files(settings);
  const std::vector<ModelFindings> models = [&] {
    ProgressLine progress;
    return search_models([&](Consistency model) {
      Settings own = settings;
      own.engine.consistency = model;
      Search search = search_of(own, algorithm);
      show_progress(progress, search);
      return search;
    });
  }();
  const ModelFindings& deciding = deciding_model(models);
  for (const std::string& warning : deciding.findings.warnings) warn(warning);
  const ModelFindings* const unsafe = strongest_unsafe(models);
  const ModelFindings& shown = unsafe != nullptr ? *unsafe : deciding;
  files.stats.write(check_stats(deciding.findings, files.stats.seconds_open(), models));
  files.finish(shown.search, shown.findings, describe(models));
  return deciding.is_safe ? 0 : exit_violated;
}

}  // namespace

int search_command(const Settings& settings, Search search) {
  SearchFiles files(settings);
  const Findings findings = [&] {
    ProgressLine progress;
    show_progress(progress, search);
    return run_search(search);
  }();
  for (const std::string& warning : findings.warnings) warn(warning);
  files.stats.write(check_stats(findings, files.stats.seconds_open()));
  std::string text = describe(findings);
  if (!findings.first && !search.fixed && search.engine.engine() == nullptr &&
      !program_of(search.plan).make_stepper) {
    text += fmt::format("They ran on the {} engine; --engine tries another.\n",
                        choose_engine(search.plan, search.engine).options.type.name());
  }
  files.finish(search, findings, text);
  return findings.first ? exit_violated : 0;
}

int check_command(const Settings& settings, const AnyAlgorithm& algorithm) {
  if (settings.tries_every_model) return check_every_model(settings, algorithm);
  Search search = search_of(settings, algorithm);
  refuse_overwriting(settings, search.description, search.side_files);
  return search_command(settings, std::move(search));
}

}  // namespace weft
