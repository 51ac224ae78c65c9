#include "cli/commands.hpp"

#include <fmt/core.h>

#include "cli/job_settings.hpp"
#include "cli/outputs.hpp"
#include "cli/partition.hpp"
#include "cli/powergraph_flags.hpp"
#include "cli/shard_folder.hpp"
#include "cli/side_file.hpp"
#include "cli/stats.hpp"
#include "cli/summary.hpp"
#include "cli/views.hpp"
#include "operate/metrics.hpp"
#include "operate/progress_line.hpp"
#include "weft/io/input_warnings.hpp"
#include "weft/net/host_storage.hpp"
#include "weft/net/launch.hpp"

namespace weft {

namespace {

void refuse_misfits(const Settings& settings, const Job& job) {
  const SnapshotSettings& snapshots = settings.snapshots;
  if (job.snapshots.folder.empty() &&
      (snapshots.every_is_given || snapshots.mode || snapshots.mtbf))
    throw InputError("snapshots need a folder; add --snapshot-dir DIR");
  if (!settings.record.empty() && !settings.place.sim.empty())
    throw InputError("--record is for real runs; a simulated one repeats from its --seed");
  if (!settings.record.empty() && job.load.disk)
    throw InputError("the disk engine has one worker, so its run repeats without --record");
  if (!settings.shard_folder.empty() && (!job.load.disk || !settings.place.sim.empty()))
    throw InputError("--shard-dir is only for real runs of the disk engine");
  if (settings.top && !settings.output.empty())
    throw InputError("--top is for the rows of a summary, and -o writes all rows; leave one out");
  check_job(job, settings.place.workers);
  if (net::is_on_s3(settings.record)) throw InputError("--record needs a folder on this host");
}

Finished run_in_sight(const Settings& settings, Job job) {
  const Place& place = settings.place;
  std::unique_ptr<Metrics> metrics;
  if (settings.metrics) metrics = std::make_unique<Metrics>(*settings.metrics, place);
  ProgressLine progress;
  if (progress.is_visible() || metrics) {
    job.on_progress = [&](const JobStatus& status) {
      if (metrics) metrics->update(status);
      if (status.worker == WorkerId{0}) progress.show(status);
    };
  }
  job.on_total = [](const std::string& text) { log_line(LogLevel::info, text); };
  job.on_forecast = [](const std::string& text) { warn(text); };
  job.snapshots.on_commit = [](const Manifest& manifest) {
    log_line(LogLevel::info, fmt::format("snapshot {} is committed", manifest.id));
  };
  return run_at(place, job, settings.record);
}

}  // namespace

int run_command(const Settings& settings, Job job) {
  refuse_overwriting(settings, job.description, job.side_files);
  refuse_misfits(settings, job);
  std::optional<ShardFolder> shards;
  if (job.load.disk && settings.place.sim.empty()) {
    DiskOptions& disk = *job.load.disk;
    disk.folder = shards.emplace(settings).path();
    if (!settings.engine.memory_bytes)
      disk.memory_bytes = std::min(disk.memory_bytes, net::host_memory_bytes() / 4 * 3);
  }
  if (!settings.place.leads()) {
    if (!settings.report.empty() || !settings.trace.empty())
      job.on_activity = [](const Activity&) {};
    run_in_sight(settings, job);
    return 0;
  }
  SideFile stats(settings.stats);
  Views views(settings);
  views.follow(job, settings.place.workers, !settings.place.sim.empty());
  Finished finished;
  try {
    finished = run_in_sight(settings, job);
  } catch (const InputError&) {
    throw;
  } catch (const Error& error) {
    views.write_failure(error.what());
    throw;
  }

  std::ranges::copy(differences_from_powergraph(settings, job, finished.report),
                    std::back_inserter(finished.report.summary.warnings));
  stats.write(job_stats(job, finished, stats.seconds_open()));
  views.write(finished, summarize(job, finished));
  // The summary is the result only if nothing else is.
  if (settings.output.empty()) {
    print_result(settings, summarize(job, finished));
  } else {
    log_summary(summarize(job, finished));
  }
  for (const std::string& warning : finished.report.summary.warnings) warn(warning);
  return 0;
}

int partition_command(const Settings& settings) {
  refuse_overwriting(settings);
  SideFile stats(settings.place.leads() ? settings.stats : "");
  const Partitioned done = partition_at(settings);
  if (!settings.place.leads()) return 0;
  for (const std::string& warning :
       input_warnings(done.facts.input, done.facts.graph, settings.load, WeightUse::kept))
    warn(warning);
  stats.write(partition_stats(settings, done, stats.seconds_open()));
  print_result(settings, summarize_partition(settings, done));
  return 0;
}

int generate_command(const Settings& settings, const std::function<TableGenerator(Random)>& make) {
  refuse_overwriting(settings);
  const char separator = format_for(settings.output) == TableFormat::csv ? ',' : '\t';
  SideFile stats(settings.stats);
  const auto main = [&](Runtime& runtime) {
    const auto file = open_output(runtime.storage, settings.output);
    const std::uint64_t edges =
        write_generated(runtime.executor, make(runtime.random), separator, *file);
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
