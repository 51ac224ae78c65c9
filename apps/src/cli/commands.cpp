#include "cli/commands.hpp"

#include <fmt/core.h>

#include <chrono>
#include <cstdio>

#include "cli/outputs.hpp"
#include "cli/progress_line.hpp"
#include "cli/stats.hpp"
#include "cli/summary.hpp"
#include "weft/net/file_storage.hpp"
#include "weft/net/launch.hpp"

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

}  // namespace

void run_command(const Settings& settings, const Toolkit* toolkit) {
  refuse_overwriting(settings);
  Job job{settings.load, {}, settings.output, format_for(settings.output), {}};
  if (toolkit != nullptr) job.bound = toolkit->bind(settings.iterations);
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
  const bool is_result = settings.output.empty() && settings.stats != "-";
  net::FileStorage()
      .replace(is_result ? "-" : "/dev/stderr")
      ->append(bytes_of(summarize(job, finished)));
}

void generate_command(const Settings& settings, const std::function<Generator(Random)>& make) {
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
}

}  // namespace weft
