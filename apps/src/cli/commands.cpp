#include "cli/commands.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <chrono>
#include <cstdio>

#include "cli/outputs.hpp"
#include "cli/partition.hpp"
#include "cli/progress_line.hpp"
#include "cli/stats.hpp"
#include "cli/summary.hpp"
#include "weft/net/file_storage.hpp"
#include "weft/net/launch.hpp"
#include "weft/sim/oracles.hpp"

namespace weft {
namespace {

/// The --stats file: opened before the work, so that a bad path costs nothing, and written after.
class StatsFile {
 public:
  explicit StatsFile(const std::string& path) {
    net::FileStorage host;
    if (!path.empty()) file_ = open_output(host, path);
  }

  double seconds_open() const { return to_seconds(std::chrono::steady_clock::now() - opened_); }

  void write(const std::string& json) {
    if (!file_) return;
    try {
      file_->append(bytes_of(json));
      file_->commit();
    } catch (const IoError& error) {
      throw IoError(
          fmt::format("{}; the work itself is done, and any output written", error.what()));
    }
  }

 private:
  std::chrono::steady_clock::time_point opened_ = std::chrono::steady_clock::now();
  std::unique_ptr<Replacement> file_;
};

constexpr int exit_violated = 1;

void print_result(const Settings& settings, const std::string& text) {
  net::FileStorage().replace(settings.stats == "-" ? "/dev/stderr" : "-")->append(bytes_of(text));
}

std::string shell_word(const std::string& word) {
  const auto is_plain = [](char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 ||
           std::string_view("-_./=,:+").find(c) != std::string_view::npos;
  };
  if (!word.empty() && std::ranges::all_of(word, is_plain)) return word;
  std::string quoted = "'";
  for (const char c : word) quoted += c == '\'' ? R"('\'')" : std::string(1, c);
  return quoted + "'";
}

std::string command_for_seed(const std::vector<std::string>& words, std::uint64_t seed) {
  std::vector<std::string> kept;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string flag = words[i].substr(0, words[i].find('='));
    if (flag != "--seed" && flag != "--seeds" && flag != "--stats") {
      kept.push_back(shell_word(words[i]));
    } else if (flag == words[i]) {
      ++i;
    }
  }
  return fmt::format("{} --seed {} --seeds 1", join(kept, " "), seed);
}

}  // namespace

int check_command(const Settings& settings, const Toolkit& toolkit,
                  const std::vector<std::string>& words) {
  refuse_overwriting(settings);
  Search search{toolkit.bind(settings.engine), settings.engine, settings.load, settings.vertices};
  net::FileStorage host;
  if (settings.workers_are_given) search.workers = settings.place.workers;
  if (!settings.place.sim.empty()) search.profile = sim::find_profile(settings.place.sim, host);
  search.properties = settings.properties;
  search.first_seed = settings.place.seed;
  search.seeds = settings.seeds;
  search.threads = threads_at({.threads = settings.place.threads});
  StatsFile stats(settings.stats);

  const Findings findings = [&] {
    ProgressLine progress;
    if (progress.is_visible())
      search.on_progress = [&](const std::string& text) { progress.show(text); };
    return run_search(search);
  }();
  stats.write(check_stats(findings, stats.seconds_open()));
  const std::string again =
      findings.first ? "\nTo repeat it:\n  " + command_for_seed(words, findings.first->seed) + '\n'
                     : "";
  print_result(settings, describe(findings) + again);
  return findings.first ? exit_violated : 0;
}

int judge_history_command(const Settings& settings) {
  refuse_overwriting(settings);
  StatsFile stats(settings.stats);
  History history;
  try {
    net::FileStorage host;
    if (host.status(settings.history).kind != FileKind::file)
      throw IoError(settings.history + ": no such file");
    history = sim::parse_history(text_of(host.map(settings.history)->bytes()), settings.history);
  } catch (const IoError& error) {
    throw InputError(error.what());
  }
  std::vector<sim::Dependency> cycle;
  try {
    cycle = sim::judge(history).cycle;
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", settings.history, error.what()));
  }
  stats.write(check_stats(
      {.updates_checked = history.updates.size(), .violations = cycle.empty() ? 0U : 1U},
      stats.seconds_open()));
  print_result(settings, cycle.empty() ? fmt::format("The {} updates are serializable.\n",
                                                     grouped(history.updates.size()))
                                       : sim::describe_cycle(history, cycle));
  return cycle.empty() ? 0 : exit_violated;
}

int run_command(const Settings& settings, const Toolkit* toolkit) {
  refuse_overwriting(settings);
  Job job{settings.load, {}, settings.output, format_for(settings.output), {}};
  job.load.cut = settings.engine.cut.value_or(Cut::grid);
  if (toolkit != nullptr) {
    EngineRequest request = settings.engine;
    request.history = !settings.history.empty();
    const Choice choice = choose_engine(job.bound.emplace(toolkit->bind(request)), request);
    if (!choice.warning.empty()) fmt::print(stderr, "warning: {}\n", choice.warning);
    job.engine = choice.options;
    job.load.cut = choice.cut;
    job.history = settings.history;
  }
  job.vertices = settings.vertices;
  StatsFile stats(settings.stats);

  const Finished finished = [&] {
    ProgressLine progress;
    Job watched = job;
    if (progress.is_visible()) {
      watched.on_progress = [&](const std::string& text) { progress.show(text); };
    }
    return run_at(settings.place, watched);
  }();

  stats.write(job_stats(job, finished, stats.seconds_open()));
  // The summary is the result only if nothing else is.
  const bool is_result =
      settings.output.empty() && settings.stats != "-" && settings.history != "-";
  net::FileStorage()
      .replace(is_result ? "-" : "/dev/stderr")
      ->append(bytes_of(summarize(job, finished)));
  return 0;
}

int partition_command(const Settings& settings) {
  refuse_overwriting(settings);
  StatsFile stats(settings.stats);
  const Partitioned done = partition_at(settings);
  stats.write(partition_stats(settings, done, stats.seconds_open()));
  print_result(settings, summarize_partition(settings, done));
  return 0;
}

int generate_command(const Settings& settings, const std::function<Generator(Random)>& make) {
  refuse_overwriting(settings);
  const char separator = format_for(settings.output) == TableFormat::csv ? ',' : '\t';
  StatsFile stats(settings.stats);
  const auto main = [&](Runtime& runtime) {
    const auto file = open_output(runtime.storage, settings.output);
    const std::uint64_t edges =
        write_edges(runtime.executor, make(runtime.random), separator, *file);
    file->commit();
    return encode(edges);
  };
  const auto edges = decode<std::uint64_t>(
      net::launch({1, threads_at(settings.place), settings.place.seed}, main)[0]);
  stats.write(generator_stats(edges, stats.seconds_open()));
  fmt::print(stderr, "wrote {} edges\n", grouped(edges));
  return 0;
}

}  // namespace weft
