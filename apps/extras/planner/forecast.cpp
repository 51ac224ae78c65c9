// A job that fits is simulated as it is. Otherwise its time is taken in two parts.
//
// The **bulk** is what it would take with no latency and no cost for a message. It grows with the
// edges, as it does between the two specimens. A specimen's shards are too small to keep many cores
// busy, so the bulk is run on one core that is as fast as all: at least as they prove to be on a
// node that has the whole specimen, and at most ideally.
//
// The **rest** is waiting, and stays. Past the simulated nodes, both go on growing as they do from
// a quarter of those; at the low end of the range, the bulk does not.
#include "planner/forecast.hpp"

#include <cmath>
#include <map>

#include "weft/apps/simulated_job.hpp"
#include "weft/engines/scope.hpp"
#include "weft/net/host_storage.hpp"

namespace weft {
namespace {

// The process, and the buffers of reading.
constexpr double least_node_bytes = 60e6;
// What none of the estimates sees, such as more supersteps on a larger graph.
constexpr Guess margin{1 / 1.25, 1, 1.25};

struct Tryout {
  double load_seconds = 0;
  double compute_seconds = 0;
  double memory_bytes = 0;
  double snapshot_bytes = 0;
  double edges = 0;
};

/// The simulator does not model memory, so this counts what a shard's arrays take at their peak.
void weigh_worker(const WorkerView& worker, const Job& job, Tryout& outcome) {
  constexpr std::uint32_t samples = 32;
  const LocalGraph& graph = worker.shard.graph;
  const detail::AnyProgram& program = worker.program;
  double value_bytes = 0;
  for (std::uint64_t i = 0; graph.master_count > 0 && i < samples; ++i) {
    const LocalId master{static_cast<std::uint32_t>(i * graph.master_count / samples)};
    value_bytes += static_cast<double>(worker.engine.kernel().value_of(master).size()) / samples;
  }
  const bool has_scopes = job.engine.type.needs_edge_cut();
  const double data_bytes = has_scopes ? static_cast<double>(program.scope.edge_bytes) : 0;
  const double held_bytes = static_cast<double>(
      has_scopes || !program.gas ? program.scope.vertex_bytes : program.gas->vertex_bytes);
  const WeightColumn& weights = graph.in.weights;
  const double weight_bytes = weights.empty() ? 0 : weights.wide.empty() ? 4 : 8;
  const double per_edge = 12 + 3 * weight_bytes + (has_scopes && !graph.rows_by_id ? 10 : 0) +
                          (data_bytes > 0 ? data_bytes + 16 : 0);
  const double per_replica = 48 + held_bytes + (value_bytes > held_bytes ? 2 * value_bytes : 0);
  const auto edges = static_cast<double>(graph.in.neighbors.size());
  outcome.memory_bytes = std::max(
      outcome.memory_bytes, edges * per_edge + static_cast<double>(graph.ids.size()) * per_replica);
  outcome.snapshot_bytes =
      std::max(outcome.snapshot_bytes,
               graph.master_count * (value_bytes + 8) +
                   (program.scope.writes != Writes::vertex ? edges * data_bytes : 0));
}

Tryout try_cluster(const Specimen& specimen, const sim::Cluster& cluster) {
  net::HostStorage host;
  sim::FileSystem files(&host);
  Job job = specimen.job;
  if (!specimen.text.empty()) files.put(job.load.input.paths.front(), bytes_of(specimen.text));
  Tryout outcome;
  job.inspect = [&](const WorkerView& worker, const std::vector<History>&) {
    weigh_worker(worker, job, outcome);
  };
  const JobReport report = simulate_job(cluster, files, job).report;
  outcome.load_seconds = report.load_seconds;
  outcome.compute_seconds = report.compute_seconds;
  outcome.edges = static_cast<double>(report.graph.edges);
  return outcome;
}

/// One core that loads and computes so many times as fast as the profile's, and no waiting.
sim::Profile for_bulk(sim::Profile profile, double loading_gain, double computing_gain) {
  profile.cores = 1;
  profile.loading_unit_ns /= loading_gain;
  profile.work_unit_ns /= computing_gain;
  profile.round_trips = {{50, 0}};
  profile.frame_overhead_us = profile.disk_access_us = profile.disk_sync_us = 0;
  return profile;
}

/// The runs at one count of nodes. Without a small specimen there are only the first two.
struct Tryouts {
  Tryout whole;
  Tryout bulk;
  Tryout small_bulk;
  Tryout ideal_bulk;
};

class Forecaster {
 public:
  Forecaster(Executor& executor, const Specimens& specimens, const ForecastRequest& request,
             const sim::Profile& profile)
      : specimens_(specimens), request_(request), profile_(profile) {
    const Job& job = specimens.large.job;
    sim::Profile own = profile;
    own.choose_units(job.invocation.program, job.engine.type.name());
    own.programs.clear();
    for (const std::uint32_t nodes : request.nodes) {
      points_[std::min(nodes, most_simulated_nodes)];
      if (nodes > most_simulated_nodes) points_[most_simulated_nodes / 4];
    }
    if (!specimens.small && std::ranges::max(request.nodes) <= most_simulated_nodes) {
      for (auto& [nodes, point] : points_) add_run(specimens.large, own, nodes, point.whole);
      run_all(executor);
      return;
    }
    Tryout on_one_core;
    Tryout on_all_cores;
    sim::Profile unhindered = for_bulk(own, 1, 1);
    unhindered.disk_read_mb_per_s = 1e9;
    add_run(specimens.large, unhindered, 1, on_one_core);
    unhindered.cores = own.cores;
    add_run(specimens.large, unhindered, 1, on_all_cores);
    run_all(executor);
    const auto gain = [&](double Tryout::* part) {
      return std::max(1.0, on_one_core.*part / std::max(1e-12, on_all_cores.*part));
    };
    const sim::Profile bulk =
        for_bulk(own, gain(&Tryout::load_seconds), gain(&Tryout::compute_seconds));
    for (auto& [nodes, point] : points_) {
      add_run(specimens.large, own, nodes, point.whole);
      add_run(specimens.large, bulk, nodes, point.bulk);
      if (!specimens.small) continue;
      add_run(*specimens.small, bulk, nodes, point.small_bulk);
      add_run(specimens.large, for_bulk(own, own.cores, own.cores), nodes, point.ideal_bulk);
    }
    run_all(executor);
  }

  Forecast forecast(std::uint32_t nodes) const {
    return {&profile_,
            nodes,
            specimens_.small || nodes > most_simulated_nodes,
            guess(nodes, &Tryout::load_seconds),
            guess(nodes, &Tryout::compute_seconds),
            guess(nodes, &Tryout::memory_bytes) + sure(least_node_bytes),
            guess(nodes, &Tryout::snapshot_bytes)};
  }

 private:
  using Quantity = double Tryout::*;

  void add_run(const Specimen& specimen, const sim::Profile& profile, std::uint32_t nodes,
               Tryout& into) {
    runs_.emplace_back(
        [&specimen, &into, cluster = sim::Cluster{profile, nodes, 0, request_.seed}] {
          into = try_cluster(specimen, cluster);
        });
  }
  /// Blocks.
  void run_all(Executor& executor) {
    executor.for_ranges(runs_.size(), 1, 1'000'000,
                        [&](std::size_t i, std::size_t) { runs_[i](); });
    runs_.clear();
  }

  /// Along the line through both specimens, in proportion to the larger, and by their power.
  Guess bulk_at(const Tryouts& point, Quantity part) const {
    const double large = point.bulk.*part;
    const double small = point.small_bulk.*part;
    if (!specimens_.small || small <= 0 || point.small_bulk.edges >= point.bulk.edges)
      return sure(large);
    const double times = request_.edges / point.bulk.edges;
    const double shrinkage = point.small_bulk.edges / point.bulk.edges;
    const double by_line =
        std::max(0.0, large + std::max(0.0, large - small) / (1 - shrinkage) * (times - 1));
    const double power = std::clamp(std::log(small / large) / std::log(shrinkage), 1.0, 1.5);
    const double by_power = large * std::pow(times, power);
    const double ideal = times > 1 ? std::min(1.0, point.ideal_bulk.*part / large) : 1;
    return Guess{std::min(by_line, large * times), by_line, std::max(by_line, by_power)} *
           Guess{ideal, std::sqrt(ideal), 1};
  }
  static double rest_at(const Tryouts& point, Quantity part) {
    return std::max(0.0, point.whole.*part - point.bulk.*part);
  }

  Guess guess(std::uint32_t nodes, Quantity part) const {
    const Tryouts& point = points_.at(std::min(nodes, most_simulated_nodes));
    if (nodes <= most_simulated_nodes) {
      if (!specimens_.small) return sure(point.whole.*part);
      return (bulk_at(point, part) + sure(rest_at(point, part))) * margin;
    }
    const Tryouts& before = points_.at(most_simulated_nodes / 4);
    const double times = static_cast<double>(nodes) / most_simulated_nodes;
    const auto growth = [&](double ratio) {
      return std::pow(times, ratio > 1 ? std::min(1.0, std::log(ratio) / std::log(4)) : 0);
    };
    const Guess bulk = bulk_at(point, part);
    const double overhead = growth(4 * bulk.likely / std::max(1e-12, bulk_at(before, part).likely));
    const double waiting = rest_at(point, part);
    const double longer = growth(waiting / std::max(1e-12, rest_at(before, part)));
    return (bulk * Guess{1 / times, overhead / times, overhead / times} +
            sure(waiting) * Guess{1, longer, times}) *
           margin;
  }

  const Specimens& specimens_;
  const ForecastRequest& request_;
  const sim::Profile& profile_;
  std::map<std::uint32_t, Tryouts> points_;
  std::vector<std::function<void()>> runs_;
};

}  // namespace

std::vector<Forecast> make_forecasts(Executor& executor, const Specimens& specimens,
                                     const ForecastRequest& request) {
  std::vector<Forecast> forecasts;
  for (const sim::Profile& profile : request.profiles) {
    const Forecaster forecaster(executor, specimens, request, profile);
    for (const std::uint32_t nodes : request.nodes) forecasts.push_back(forecaster.forecast(nodes));
  }
  return forecasts;
}

}  // namespace weft
