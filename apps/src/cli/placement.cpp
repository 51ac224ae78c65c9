#include "cli/placement.hpp"

#include <algorithm>

#include "weft/net/file_storage.hpp"
#include "weft/net/launch.hpp"

namespace weft {
namespace {

struct WorkerResult {
  JobReport report;
  std::uint64_t peak_memory_bytes = 0;
};

Finished run_for_real(const Place& place, const Job& job) {
  Finished finished{{}, place.workers, threads_at(place)};
  const std::vector<Bytes> results =
      net::launch({place.workers, finished.threads, place.seed}, [&](Runtime& runtime) {
        JobReport report = run_job(runtime, job);
        return encode(WorkerResult{std::move(report), net::peak_memory_bytes()});
      });
  finished.report = decode<WorkerResult>(results.front()).report;
  for (const Bytes& result : results) {
    finished.peak_memory_bytes += decode<WorkerResult>(result).peak_memory_bytes;
  }
  return finished;
}

Finished run_simulated(const Place& place, const Job& job) {
  net::FileStorage host;
  const sim::Cluster cluster{sim::find_profile(place.sim, host), place.workers, place.threads,
                             place.seed};
  std::map<std::string, std::unique_ptr<Replacement>> outputs;
  for (const std::string& path : {job.output, job.history}) {
    if (!path.empty()) outputs[path] = open_output(host, path);
  }
  sim::FileSystem files(&host);
  Finished finished{{}, place.workers, place.threads == 0 ? cluster.profile.cores : place.threads};
  const sim::Trace trace = sim::simulate(cluster, files, [&](Runtime& runtime) {
    JobReport report = run_job(runtime, job);
    if (runtime.transport.self() == WorkerId{0}) finished.report = std::move(report);
  });
  for (const auto& [path, output] : outputs) {
    output->append(files.map(path)->bytes());
    output->commit();
  }
  finished.simulation = {cluster.profile.name, cluster.profile.caveat, trace};
  finished.peak_memory_bytes = net::peak_memory_bytes();
  return finished;
}

}  // namespace

unsigned threads_at(const Place& place) {
  return place.threads != 0 ? place.threads : std::max(1U, net::available_cores() / place.workers);
}

Finished run_at(const Place& place, const Job& job) {
  return place.sim.empty() ? run_for_real(place, job) : run_simulated(place, job);
}

}  // namespace weft
