// Which options `replay` takes depends on the program that its file names. So it reads the file
// first, and then parses the file's settings and the user's flags together.
#include "cli/replay_line.hpp"

#include <set>

#include "cli/check_options.hpp"
#include "cli/commands.hpp"
#include "cli/program_options.hpp"
#include "cli/recording.hpp"
#include "weft/net/host_storage.hpp"

namespace weft {
namespace {

using Words = std::vector<std::string>;

void parse(CLI::App& app, const Words& words) { app.parse(Words(words.rbegin(), words.rend())); }

/// What a file may say. A scenario cannot name a file to write.
void add_description(CLI::App& app, Settings& settings, const AnyAlgorithm& algorithm,
                     bool is_recording) {
  add_program_options(app, settings, algorithm);
  add_job_options(app, settings, false);
  add_trouble_options(app, settings, is_recording);
  is_recording ? add_result_options(app, settings) : add_property_option(app, settings);
  if (!is_recording) add_judging_options(app, settings);
}

void add_views(CLI::App& app, Settings& settings) {
  add_result_options(app, settings);
  add_view_options(app, settings);
  add_stats_option(app, settings);
  app.add_flag("--debug", settings.debug, "Step through the run; commands come from standard input")
      ->group(output_heading);
}

[[noreturn]] void refuse(const ScenarioFile& file, std::uint32_t line, const std::string& cause) {
  throw InputError(fmt::format("{}:{}: {}", file.path, line, cause));
}

const AnyAlgorithm& algorithm_for(const ScenarioFile& file,
                                  std::span<const AnyAlgorithm> algorithms) {
  std::vector<std::string_view> names;
  for (const AnyAlgorithm& algorithm : algorithms) {
    if (algorithm.description.name == file.program) return algorithm;
    names.emplace_back(algorithm.description.name);
  }
  refuse(file, file.program_line,
         not_one_of("program", file.program, names) +
             ". A program of your own replays its own files.");
}

/// Parses one setting alone, so that an error has its line. With a count of `workers`, the setting
/// is in force, and what it names must exist.
void check_setting(const ScenarioFile& file, const ScenarioFile::Setting& setting,
                   const AnyAlgorithm& algorithm, const Catalog& catalog, bool is_recording,
                   std::uint32_t workers) {
  Settings scratch;
  scratch.engine.catalog = catalog;
  CLI::App app;
  app.set_help_flag();
  add_description(app, scratch, algorithm, is_recording);
  std::vector<std::string_view> keys;
  for (const CLI::Option* option : app.get_options())
    keys.insert(keys.end(), option->get_lnames().begin(), option->get_lnames().end());
  if (std::ranges::count(keys, setting.key) == 0)
    refuse(file, setting.line, not_one_of("a key", setting.key, keys));
  const bool is_switch = app.get_option("--" + setting.key)->get_expected_min() == 0;
  if (!setting.words.empty() && is_switch != (setting.words.size() == 1))
    refuse(file, setting.line,
           setting.key + (is_switch ? " must be true or false" : " takes a value"));
  try {
    parse(app, setting.words);
  } catch (const CLI::RequiredError&) {  // NOLINT(bugprone-empty-catch): another setting has it.
  } catch (const std::runtime_error& error) {
    const bool may_be_added = setting.key == "engine" || setting.key == "scheduler";
    refuse(file, setting.line,
           error.what() + std::string(may_be_added
                                          ? ". One that a program adds runs only in that program."
                                          : ""));
  }
  try {
    net::HostStorage host;
    if (scratch.faults && workers > 0) check_faults(*scratch.faults, workers);
    if (!scratch.place.sim.empty() && workers > 0) sim::find_profile(scratch.place.sim, host);
  } catch (const InputError& error) {
    refuse(file, setting.line, error.what());
  }
}

/// The file's keys that the user's flags take the place of.
std::set<std::string> overridden_by(const Words& flags, const AnyAlgorithm& algorithm) {
  std::set<std::string> keys;
  for (const std::string& word : flags) {
    if (word.starts_with("--")) keys.insert(word.substr(2, word.find('=') - 2));
  }
  for (const auto& [one, other] :
       {std::pair("directed", "undirected"), std::pair("header", "no-header"),
        std::pair("fault", "no-faults")}) {
    if (keys.contains(one) || keys.contains(other)) keys.insert({one, other});
  }
  // These suit only some engines, so another engine starts from its own defaults.
  if (keys.contains("engine"))
    keys.insert({"consistency", "partition", "scheduler", "pipeline", "snapshot-mode", "memory"});
  const auto is_staleness = [](const Option& own) { return own.flag.ends_with("--staleness"); };
  if (keys.contains("engine") && std::ranges::none_of(algorithm.description.options, is_staleness))
    keys.insert("staleness");
  if (keys.contains("partition")) keys.insert("loaders");
  return keys;
}

Words words_of(const ScenarioFile& file, const std::set<std::string>& left_out) {
  Words words;
  for (const ScenarioFile::Setting& setting : file.settings) {
    if (!left_out.contains(setting.key))
      words.insert(words.end(), setting.words.begin(), setting.words.end());
  }
  return words;
}

void parse_recording(Replay& replay, const Words& flags, Settings& settings,
                     const AnyAlgorithm& algorithm) {
  CLI::App job;
  add_description(job, settings, algorithm, true);
  parse(job, words_of(replay.file, {}));
  replay.recorded_output = std::exchange(settings.output, {});
  replay.recorded_history = std::exchange(settings.history, {});
  CLI::App views;
  add_property_option(views, settings);
  add_judging_options(views, settings);
  add_views(views, settings);
  parse(views, flags);
}

void parse_scenario(Replay& replay, const Words& flags, Settings& settings,
                    const AnyAlgorithm& algorithm) {
  const std::set<std::string> overridden = overridden_by(flags, algorithm);
  Words words = words_of(replay.file, overridden);
  words.insert(words.end(), flags.begin(), flags.end());
  CLI::App app;
  add_description(app, settings, algorithm, false);
  add_views(app, settings);
  add_path(app, "--save", "FILE", settings.save, "");
  add_in_process_option(app, settings);
  if (app.get_option_no_throw("--seeds") == nullptr)
    add_number<std::uint64_t>(app, "--seeds", settings.replayed_seeds, "", 1);
  if (app.get_option_no_throw("--expect") == nullptr)
    app.add_flag("--expect", settings.expects)->group(output_heading);
  parse(app, words);
  replay.is_changed = !settings.load.input.paths.empty() ||
                      std::ranges::any_of(overridden, [&](const std::string& key) {
                        const CLI::Option* option = app.get_option_no_throw("--" + key);
                        return option != nullptr && option->get_group() != output_heading;
                      });
  if (!replay.file.graph.parts.empty() && !overridden.contains("partition"))
    settings.engine.cut = Cut::file;
  for (const ScenarioFile::Setting& setting : replay.file.settings) {
    // Parsed alone, one item of a list would take the place of all in the program's field.
    const auto is_list = [&](const Option& own) {
      return own.repeats && own.flag.ends_with("--" + setting.key);
    };
    if (!overridden.contains(setting.key) &&
        std::ranges::none_of(algorithm.description.options, is_list))
      check_setting(replay.file, setting, algorithm, settings.engine.catalog, false,
                    settings.place.workers);
  }
}

int run_replay(const std::string& path, const Words& flags, Settings& settings,
               std::span<const AnyAlgorithm> algorithms, bool is_own_program) {
  net::HostStorage host;
  const bool is_recording = host.status(path).kind == FileKind::folder;
  Replay replay{read_scenario_file(host, is_recording ? job_file_in(path) : path),
                is_recording ? path : ""};
  const AnyAlgorithm& algorithm =
      is_own_program ? algorithms.front() : algorithm_for(replay.file, algorithms);
  for (const ScenarioFile::Setting& setting : replay.file.settings)
    check_setting(replay.file, setting, algorithm, settings.engine.catalog, is_recording, 0);
  (is_recording ? parse_recording : parse_scenario)(replay, flags, settings, algorithm);
  if (settings.load.input.paths.empty()) settings.load.input.paths = replay.file.inputs;
  return replay_command(settings, algorithm, replay);
}

}  // namespace

void add_replay(CLI::App& parent, Settings& settings, std::span<const AnyAlgorithm> algorithms,
                bool is_own_program) {
  CLI::App& app = *parent.add_subcommand("replay", "Run a saved scenario or a recorded job again");
  app.prefix_command();
  app.footer(fmt::format(
      "It takes SCENARIO.toml or DIR, and after that:\n"
      "  -o PATH, --history FILE, --stats FILE   as `run` does\n"
      "  --report FILE, --trace FILE             as `run` does\n"
      "  --property NAME                         as `check` does\n"
      "  --debug                                 step through the run; type `help`\n"
      "A scenario also takes any flag of `check` in place of the file's setting, and:\n"
      "  --save FILE, --in-process               as `check` does\n"
      "  --seeds N                               run it with N seeds, from its own on\n"
      "  --expect                                exit with 0 only if the verdict is the file's\n\n"
      "Examples:\n  {0} replay failure.toml\n  {0} replay failure.toml --consistency edge\n"
      "  {0} replay recording/ --debug",
      parent.get_name()));
  app.callback([&app, &settings, algorithms, is_own_program] {
    const Words words = app.remaining();
    if (words.empty() || words.front().starts_with('-'))
      throw InputError("replay takes a scenario or a recording as its first word; see --help");
    if (std::ranges::count(words, "--help") + std::ranges::count(words, "-h") > 0)
      throw CLI::CallForHelp();
    settings.command = [words, &settings, algorithms, is_own_program] {
      return run_replay(words.front(), {words.begin() + 1, words.end()}, settings, algorithms,
                        is_own_program);
    };
  });
}

}  // namespace weft
