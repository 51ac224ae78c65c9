#include "cli/report_setup.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/shell_words.hpp"
#include "weft/apps/scenario_file.hpp"
#include "weft/core/durations.hpp"
#include "weft/core/join.hpp"

namespace weft {
namespace {

constexpr std::size_t most_scenario_bytes_shown = 40'000;

constexpr std::array<std::pair<std::string_view, std::string_view>, 9> property_meanings{{
    {"serializable", "the updates can be put in a serial order"},
    {"terminates", "the job ends, and loses no task"},
    {"result", "the result is what the program promises"},
    {"snapshot", "each snapshot is a consistent cut"},
    {"laws", "sums, merges and totals do not depend on their order"},
    {"read-committed", "no cycle consists of writes and reads of them"},
    {"snapshot-isolation", "each update reads one snapshot, and no write is lost"},
    {"strict-serializable", "the updates can be put in a serial order that keeps to real time"},
    {"staleness", "no read is staler than the engine's bound"},
}};

void add_engine_settings(std::vector<Remark>& rows, const Job& job) {
  const EngineOptions& engine = job.engine;
  rows.push_back({"--engine", engine.type.name()});
  const EngineType& type = engine.type;
  if (type.runs_scopes && (type.declared.takes_consistency || type.is_on_disk))
    rows.push_back({"--consistency", consistency_names.name(engine.consistency)});
  if (type.has_queues()) rows.push_back({"--scheduler", engine.scheduler.name});
  if (type.has_pipeline()) rows.push_back({"--pipeline", std::to_string(engine.pipeline)});
  if (type.declared.bounds_staleness)
    rows.push_back({"--staleness", std::to_string(engine.staleness)});
  if (engine.delta_cache) rows.push_back({"--delta-cache", "on"});
  if (job.invocation.iterations)
    rows.push_back({"--iterations", std::to_string(*job.invocation.iterations)});
  rows.push_back(job.load.disk ? Remark{"--memory", std::to_string(job.load.disk->memory_bytes)}
                               : Remark{"--partition", cut_names.name(job.load.cut)});
}

void add_trouble_settings(std::vector<Remark>& rows, const Job& job) {
  const SnapshotOptions& snapshots = job.snapshots;
  if (!snapshots.folder.empty()) rows.push_back({"--snapshot-dir", snapshots.folder});
  if (!snapshots.folder.empty() || snapshots.every) {
    rows.push_back(
        {"--snapshot-every", snapshots.every ? spell_duration(*snapshots.every) : "auto"});
    rows.push_back({"--snapshot-mode", snapshots.asynchronous ? "async" : "sync"});
  }
  if (!snapshots.resume.empty()) rows.push_back({"--resume", snapshots.resume});
  if (job.failure_timeout)
    rows.push_back({"--failure-timeout", spell_duration(*job.failure_timeout)});
  for (const Fault& fault : job.faults) rows.push_back({"--fault", spell(fault)});
}

/// Without the files that tell of the run, so that they stay as they are.
std::vector<std::string> words_to_repeat(const Settings& settings) {
  return without_options(settings.words, {"--report", "--trace", "--stats"});
}

std::string replay_line_for(const Settings& settings, const std::string& path) {
  return shell_line({settings.words.empty() ? "weft" : settings.words.front(), "replay", path});
}

}  // namespace

std::vector<Remark> settings_of(const Job& job) {
  std::vector<Remark> rows{{"program", job.invocation.program}};
  for (const Invocation::Option& option : job.invocation.options) {
    if (!option.value.empty())
      rows.push_back({option.flag.substr(option.flag.rfind(',') + 1), option.value});
  }
  if (!job.load.input.paths.empty()) rows.push_back({"input", shell_line(job.load.input.paths)});
  if (!job.load.directed) rows.push_back({"--undirected", "on"});
  if (!job.output.empty()) rows.push_back({"--output", job.output});
  add_engine_settings(rows, job);
  add_trouble_settings(rows, job);
  return rows;
}

std::vector<Remark> settings_of(std::uint32_t workers, unsigned threads, const std::string& profile,
                                std::uint64_t seed) {
  std::vector<Remark> rows{{"--workers", std::to_string(workers)}};
  if (threads != 0) rows.push_back({"--threads", std::to_string(threads)});
  if (!profile.empty()) rows.push_back({"--sim", profile});
  rows.push_back({"--seed", std::to_string(seed)});
  rows.push_back({"Weft", WEFT_VERSION});
  return rows;
}

std::vector<Remark> properties_judged(const Scenario& scenario, std::optional<Property> violated) {
  std::vector<Property> properties = scenario.properties;
  if (violated && std::ranges::count(properties, *violated) == 0) properties.push_back(*violated);
  std::vector<Remark> rows;
  for (const Property property : properties) {
    const std::string name = property_names.name(property);
    std::string text = property == violated ? "Violated. " : "";
    for (const auto& [known, meaning] : property_meanings) {
      if (known == name) text += fmt::format("It requires that {}.", meaning);
    }
    rows.push_back({name, text});
  }
  if (rows.empty()) rows.push_back({"Nothing", "This run has no property to judge."});
  return rows;
}

std::vector<Remark> ways_to_repeat(const Settings& settings) {
  std::vector<std::string> words = words_to_repeat(settings);
  const char* const snapshots =
      settings.snapshots.folder.empty() && settings.snapshots.resume.empty()
          ? ""
          : " The folder of snapshots must be as it was before this run.";
  if (!settings.place.sim.empty()) {
    return {{"Exactly",
             fmt::format("A simulated run depends only on its command and its input.{}", snapshots),
             shell_line(words)}};
  }
  std::vector<Remark> ways;
  if (!settings.record.empty()) {
    ways.push_back({"Exactly", "From its recording, with the same build, input and working folder.",
                    replay_line_for(settings, settings.record)});
    words = without_options(words, {"--record"});
  }
  std::string where;
  if (settings.cluster.is_tethered) {
    where = " FILE lists the hosts.";
    words = without_options(words, {"--coordinator", "--worker-id"});
    std::ranges::replace(words, std::string("--tethered"), std::string("--hosts=FILE"));
  } else if (settings.place.member) {
    where = " This is worker 0's command; start the others as before.";
  }
  const EngineType* const engine = settings.engine.engine();
  ways.push_back({"Afresh",
                  fmt::format("The timing of a real run will differ{}.{}{}",
                              settings.record.empty() && (engine == nullptr || !engine->is_on_disk)
                                  ? "; one that has --record DIR can be replayed exactly"
                                  : "",
                              where, snapshots),
                  shell_line(words)});
  return ways;
}

std::vector<Remark> ways_to_repeat(const Settings& settings, const Scenario* simulated,
                                   const RunRecord& record, std::optional<Property> violated) {
  std::vector<Remark> ways{{"Exactly",
                            "With the same build and files, this gives the same verdict.",
                            shell_line(words_to_repeat(settings))}};
  if (simulated == nullptr) return ways;
  Expectation expected{violated, {}};
  if (record.trace.events > 0) expected.trace_hash = record.trace.hash;
  const std::string file = spell_scenario(*simulated, expected);
  if (file.size() > most_scenario_bytes_shown) {
    ways.push_back({"This run alone", "Add --save FILE to that command, and replay that file."});
    return ways;
  }
  ways.push_back({"This run alone",
                  "Save the scenario below as run.toml. Add --debug to step through it.",
                  replay_line_for(settings, "run.toml")});
  ways.push_back({"run.toml", "", file});
  return ways;
}

}  // namespace weft
