#include "cli/recording.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "weft/apps/scenario_file.hpp"
#include "weft/net/host_storage.hpp"
#include "weft/net/log_file.hpp"
#include "weft/sim/playback.hpp"

namespace weft {
namespace {

constexpr const char* job_file = "recorded-job.toml";
constexpr const char* log_ending = ".weftlog";

std::string log_in(const std::string& folder, std::uint64_t attempt, std::uint32_t worker) {
  return path_in(folder, fmt::format("attempt-{}-worker-{}{}", attempt, worker, log_ending));
}

}  // namespace

std::string job_file_in(const std::string& folder) { return path_in(folder, job_file); }

void begin_recording(const std::string& folder, const Scenario& job) {
  net::HostStorage host;
  try {
    host.make_folder(folder);
    const std::vector<std::string> names = host.list(folder);
    if (!names.empty() && std::ranges::count(names, job_file) == 0)
      throw InputError(folder + " holds other files than a recording; name a new folder");
    for (const std::string& name : names) {
      if (name.ends_with(log_ending)) host.remove(path_in(folder, name));
    }
    const std::unique_ptr<Replacement> file = host.replace(job_file_in(folder));
    file->append(bytes_of(spell_scenario(job, std::nullopt)));
    file->commit();
  } catch (const IoError& error) {
    rethrow_as_bad_input(error);
  }
}

JobReport run_recorded(Runtime& runtime, const Job& job, const std::string& folder) {
  const std::unique_ptr<LogSink> log = net::open_log_file(
      log_in(folder, runtime.supervisor.ledger().attempt(), raw(runtime.transport.self())));
  RecordingRuntime recording(runtime, *log, job.engine.record_history,
                             {job.snapshots.folder, job.snapshots.resume});
  return run_job(recording.runtime(), job);
}

RunRecord play_recording(const std::string& folder, const Scenario& scenario) {
  net::HostStorage host;
  Job job = scenario.job;
  job.engine.record_history = !job.engine.type.has_supersteps();
  job.snapshots.on_warning = {};
  Collector collector(job);
  const auto struck = follow_faults(job);
  JobReport report;
  const WorkerMain main = [&](Runtime& runtime) {
    JobReport own = run_job(runtime, job);
    if (runtime.transport.self() == WorkerId{0}) report = std::move(own);
  };

  const std::vector<std::string> names = host.list(folder);
  auto logs_left =
      std::ranges::count_if(names, [](const auto& name) { return name.ends_with(log_ending); });
  if (logs_left == 0) throw InputError(folder + " holds no logs");
  sim::Played played;
  // An attempt may have failed before any of its workers began.
  for (std::uint64_t attempt = 0, empty_in_a_row = 0; logs_left > 0 && empty_in_a_row < 100;
       ++attempt) {
    std::vector<std::unique_ptr<Mapping>> files;
    std::vector<sim::LogView> logs;
    for (std::uint32_t worker = 0; worker < scenario.cluster.workers; ++worker) {
      sim::LogView& log = logs.emplace_back();
      log.name = log_in(folder, attempt, worker);
      if (host.status(log.name).kind == FileKind::file)
        log.bytes = files.emplace_back(host.map(log.name))->bytes();
    }
    logs_left -= std::ssize(files);
    empty_in_a_row = files.empty() ? empty_in_a_row + 1 : 0;
    if (attempt > 0 && job.on_recovery) job.on_recovery(std::exchange(played.failure, {}));
    if (!files.empty()) played = sim::play_back(scenario.cluster, logs, host, played.trace, main);
  }
  RunRecord record = std::move(collector).finish(played.failure);
  record.trace = played.trace;
  record.report = std::move(report);
  record.report.faults_struck = struck->size();
  return record;
}

}  // namespace weft
