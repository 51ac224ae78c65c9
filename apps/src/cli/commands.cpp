#include "cli/commands.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <chrono>
#include <cstdio>
#include <filesystem>

#include "cli/progress_line.hpp"
#include "cli/stats.hpp"
#include "cli/summary.hpp"
#include "weft/net/file_storage.hpp"
#include "weft/net/launch.hpp"

namespace weft {
namespace {

namespace fs = std::filesystem;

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
    file_->append(bytes_of(json));
    file_->commit();
  }

 private:
  std::chrono::steady_clock::time_point opened_ = std::chrono::steady_clock::now();
  std::unique_ptr<Replacement> file_;
};

TableFormat format_for(const std::string& path) {
  std::string ending = fs::path(path).extension();
  for (char& c : ending) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  for (const char* other :
       {".gz", ".zst", ".zip", ".json", ".xlsx", ".parquet", ".mtx", ".gml", ".graphml"}) {
    if (ending == other)
      throw InputError(path + ": the output is plain text; name it .tsv or .csv");
  }
  return ending == ".csv" ? TableFormat::csv : TableFormat::tsv;
}

fs::path resolved(const std::string& path) {
  std::error_code error;
  const fs::path whole = fs::weakly_canonical(fs::absolute(path, error), error);
  return error ? fs::path(path) : whole;
}

void refuse_overwriting(const Settings& settings) {
  std::vector<std::string> inputs = settings.load.input.paths;
  if (!settings.place.sim.empty()) inputs.push_back(settings.place.sim);
  for (const std::string& written : {settings.output, settings.stats}) {
    std::error_code error;
    if (!fs::is_regular_file(written, error)) continue;
    const fs::path target = resolved(written);
    for (const std::string& input : inputs) {
      const fs::path read = resolved(input);
      if (std::ranges::mismatch(read, target).in1 != read.end()) continue;
      throw InputError(
          fmt::format("{} would be overwritten, but it is part of the input", written));
    }
  }
  if (!settings.output.empty() && !settings.stats.empty() && settings.output != "/dev/null" &&
      resolved(settings.output) == resolved(settings.stats)) {
    throw InputError("--output and --stats name the same file");
  }
}

}  // namespace

void run_command(const Settings& settings, const Toolkit* toolkit) {
  refuse_overwriting(settings);
  Job job{settings.load, {}, settings.output, format_for(settings.output), {}};
  if (toolkit != nullptr) job.bound = toolkit->bind(settings.iterations);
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
