#include "cli/job_settings.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "cli/outputs.hpp"
#include "operate/log.hpp"

namespace weft {
namespace {

SnapshotOptions snapshot_options_of(const Settings& settings) {
  const SnapshotSettings& given = settings.snapshots;
  SnapshotOptions options{given.folder, given.resume, given.every};
  std::error_code ignored;
  const bool takes_some = given.every_is_given || given.mode || given.mtbf;
  if ((options.folder.empty() && takes_some) ||
      std::filesystem::equivalent(options.folder, options.resume, ignored))
    options.folder = options.resume;
  options.may_resume_nothing = !given.folder.empty() && options.folder == options.resume;
  if (given.mtbf && given.every) throw InputError("--mtbf is only for --snapshot-every auto");
  options.mtbf = given.mtbf.value_or(options.mtbf);
  options.asynchronous = given.mode == SnapshotMode::async;
  options.with_history = !settings.history.empty();
  options.on_warning = warn;
  return options;
}

}  // namespace

EngineRequest engine_request_of(const Settings& settings) {
  EngineRequest request = settings.engine;
  if (request.engine() != nullptr) return request;
  if (settings.snapshots.mode == SnapshotMode::async) {
    request.name = engine_for_asynchronous_snapshots().name();
  } else if (request.memory_bytes || !request.inbox.empty() || !settings.shard_folder.empty()) {
    request.name =
        request.catalog.advised([](const EngineType& type) { return type.is_on_disk; })->name();
  }
  return request;
}

void check_loaders(const Settings& settings) {
  if (settings.load.limits.loaders && !is_greedy(settings.engine.cut.value_or(Cut::grid)))
    throw InputError("--loaders is only for --partition oblivious, coordinated or hdrf");
}

Job job_of(const Settings& settings, const AnyAlgorithm* algorithm) {
  Job job{settings.load,
          {},
          settings.output,
          format_for(settings.output, settings.load.input.raw_ids),
          {}};
  job.load.cut = settings.engine.cut.value_or(Cut::grid);
  check_loaders(settings);
  if (algorithm == nullptr) return job;
  EngineRequest request = engine_request_of(settings);
  request.history = !settings.history.empty();
  if (const std::string warning = assign_algorithm(job, *algorithm, request); !warning.empty())
    warn(warning);
  job.preview_rows = settings.top.value_or(job.preview_rows);
  job.history = settings.history;

  job.snapshots = snapshot_options_of(settings);
  job.faults = settings.faults.value_or(std::vector<Fault>());
  job.failure_timeout = settings.failure_timeout;
  return job;
}

Job job_of_several(const Settings& settings, std::span<const AnyAlgorithm> programs) {
  std::vector<Job> jobs;
  for (const AnyAlgorithm& program : programs) {
    const std::string& name = program.description.name;
    Settings own = settings;
    if (const auto iterations = settings.own_iterations.at(name))
      own.engine.iterations = iterations;
    try {
      jobs.push_back(job_of(own, &program));
    } catch (const InputError& error) {
      const bool is_shared =
          settings.engine.iterations &&
          std::string_view(error.what()).find("--iterations") != std::string_view::npos;
      throw InputError(name + ": " + error.what() +
                       (is_shared ? ", or give it to one program as --PROGRAM.iterations" : ""));
    }
  }
  Job first = std::move(jobs.front());
  first.further.assign(jobs.begin() + 1, jobs.end());
  for (const Job& job : first.further)
    first.side_files.insert(first.side_files.end(), job.side_files.begin(), job.side_files.end());
  if (!settings.record.empty() || !settings.report.empty() || !settings.trace.empty())
    throw InputError("--record, --report and --trace follow one program; run each alone");
  return first;
}

}  // namespace weft
