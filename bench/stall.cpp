// Distributed GraphLab, figure 4b, simulated: ten sweeps of a mesh on 16 nodes, one of which halts
// for 15 s as a snapshot begins.
#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include "weft/apps/simulated_job.hpp"
#include "weft/core/generate.hpp"
#include "weft/weft.hpp"

namespace weft {
namespace {

constexpr std::uint64_t side = 60;
constexpr std::uint32_t workers = 16;
// The mesh is far smaller than the paper's, so work is made dearer until the job lasts as long.
constexpr double work_unit_ns = 6'400;

struct TenSweeps {
  using Value = std::uint32_t;
  Value init(const Vertex& /*vertex*/) const { return 0; }
  void update(Scope<TenSweeps>& scope) const {
    if (++scope.write() < 10) scope.schedule();
  }
};

/// In simulated seconds from the start of computing.
struct Times {
  double mean_update = 0;
  double end = 0;
};

/// It takes one snapshot, at the start.
Times run_mesh(bool asynchronous, const std::vector<Fault>& faults) {
  std::string text;
  const Generator mesh = mesh_graph(side);
  for (std::uint64_t piece = 0; piece < mesh.pieces; ++piece)
    mesh.make(piece,
              [&](std::uint64_t a, std::uint64_t b) { text += fmt::format("{} {}\n", a, b); });
  sim::FileSystem files;
  files.put("mesh", bytes_of(text));
  sim::Cluster cluster{sim::find_profile("cc1.4xlarge", files), workers, 1};
  cluster.profile.work_unit_ns = cluster.profile.loading_unit_ns = work_unit_ns;

  Job job{{.input = {.paths = {"mesh"}}, .cut = Cut::metis}, Plan(TenSweeps{})};
  job.engine.type = Catalog().engine("locking");
  job.engine.pipeline = 10'000;
  job.snapshots = {.folder = "snapshots", .asynchronous = asynchronous};
  job.faults = faults;
  job.failure_timeout = std::chrono::seconds(30);
  double sum_of_times = 0;
  job.on_activity = [&](const Activity& activity) {
    std::uint64_t before = 0;
    for (const ActivitySample& sample : activity.samples) {
      sum_of_times +=
          static_cast<double>(sample.updates - before) * to_seconds(Duration(sample.at_ns));
      before = sample.updates;
    }
  };
  const JobReport report = simulate_job(cluster, files, job).report;
  return {sum_of_times / static_cast<double>(report.engine.updates) - report.load_seconds,
          report.compute_seconds};
}

void simulated_stall(benchmark::State& state, bool asynchronous) {
  while (state.KeepRunning()) {
    const Times calm = run_mesh(asynchronous, {});
    state.SetIterationTime(calm.end);
    for (std::uint32_t worker = 0; worker < workers; ++worker) {  // Each takes a turn to stall.
      const Times stalled =
          run_mesh(asynchronous,
                   {parse_fault(fmt::format("pause:worker={},during=snapshot1,for=15s", worker))});
      state.counters["added_to_mean_update"] += (stalled.mean_update - calm.mean_update) / workers;
      state.counters["added_to_end"] += (stalled.end - calm.end) / workers;
    }
  }
}

void once(benchmark::internal::Benchmark* run) {
  run->Iterations(1)->Unit(benchmark::kSecond)->UseManualTime();
}
BENCHMARK_CAPTURE(simulated_stall, sync, false)->Apply(once);
BENCHMARK_CAPTURE(simulated_stall, async, true)->Apply(once);

}  // namespace
}  // namespace weft
