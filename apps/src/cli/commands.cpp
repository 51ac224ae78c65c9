#include "cli/commands.hpp"

#include <fmt/core.h>

#include <cstdio>

#include "cli/job_settings.hpp"
#include "cli/outputs.hpp"
#include "cli/partition.hpp"
#include "cli/progress_line.hpp"
#include "cli/side_file.hpp"
#include "cli/stats.hpp"
#include "cli/summary.hpp"
#include "cli/views.hpp"
#include "weft/net/file_storage.hpp"
#include "weft/net/launch.hpp"

namespace weft {

int run_command(const Settings& settings, const Toolkit* toolkit) {
  refuse_overwriting(settings);
  Job job = job_of(settings, toolkit);
  const SnapshotSettings& snapshots = settings.snapshots;
  if (job.snapshots.folder.empty() &&
      (snapshots.every_is_given || snapshots.mode || snapshots.mtbf))
    throw InputError("snapshots need a folder; add --snapshot-dir DIR");
  if (!settings.record.empty() && !settings.place.sim.empty())
    throw InputError("--record is for real runs; a simulated one repeats from its --seed");
  SideFile stats(settings.stats);
  Views views(settings);
  views.follow(job, settings.place.workers, !settings.place.sim.empty());

  const Finished finished = [&] {
    ProgressLine progress;
    Job watched = job;
    if (progress.is_visible()) {
      watched.on_progress = [&](const std::string& text) { progress.show(text); };
    }
    try {
      return run_at(settings.place, watched, settings.record);
    } catch (const InputError&) {
      throw;
    } catch (const Error& error) {
      views.write_failure(error.what());
      throw;
    }
  }();

  stats.write(job_stats(job, finished, stats.seconds_open()));
  views.write(finished.report, summarize(job, finished));
  // The summary is the result only if nothing else is.
  if (settings.output.empty()) {
    print_result(settings, summarize(job, finished));
  } else {
    std::fputs(summarize(job, finished).c_str(), stderr);
  }
  return 0;
}

int partition_command(const Settings& settings) {
  refuse_overwriting(settings);
  SideFile stats(settings.stats);
  const Partitioned done = partition_at(settings);
  stats.write(partition_stats(settings, done, stats.seconds_open()));
  print_result(settings, summarize_partition(settings, done));
  return 0;
}

int generate_command(const Settings& settings, const std::function<Generator(Random)>& make) {
  refuse_overwriting(settings);
  const char separator = format_for(settings.output) == TableFormat::csv ? ',' : '\t';
  SideFile stats(settings.stats);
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
