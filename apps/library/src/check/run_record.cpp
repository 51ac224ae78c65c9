#include "check/run_record.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/core/demangle.hpp>

#include "check/livelock_watch.hpp"
#include "check/snapshot_watch.hpp"
#include "job/result_rows.hpp"
#include "weft/apps/simulated_job.hpp"
#include "weft/core/check.hpp"
#include "weft/net/host_storage.hpp"

namespace weft {
namespace {

constexpr std::size_t most_edges_of_small_graphs = 500;
// Faults can force several in a row, and only a job that never gets through is a violation.
constexpr std::uint32_t most_checked_recoveries = 50;

// No file of the host's has these names.
constexpr const char* graph_path = "/dev/null/graph";
constexpr const char* parts_path = "/dev/null/parts";
constexpr const char* output_path = "/dev/null/output";
constexpr const char* snapshots_path = "/dev/null/snapshots";

std::string field(const std::string& id) {
  if (std::ranges::all_of(id, [](char c) { return c >= '0' && c <= '9'; })) return id;
  std::string quoted = "\"";
  for (const char c : id) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

void append_table(ColumnSet& all, const ColumnSet& more) {
  if (all.empty()) all = empty_like(more);
  for (std::size_t i = 0; i < more.size(); ++i) append_rows(all[i], more[i]);
}

}  // namespace

Collector::Collector(Job& job) {
  job.inspect = [this, has_result = job.has_result](const WorkerView& worker,
                                                    std::vector<History> histories) {
    if (!is_newest(worker.runtime)) return;
    std::ranges::move(histories, std::back_inserter(histories_));
    inspect(worker, has_result);
  };
  job.watch = [this, other = job.watch](const WorkerView& worker) {
    is_newest(worker.runtime);
    return std::shared_ptr<void>(
        nullptr, [this, worker, watching = other ? other(worker) : nullptr](void*) {
          if (!is_newest(worker.runtime)) return;
          began_from_snapshot_ |= worker.engine.is_restored;
          updates_ += worker.engine.progress().updates;
          std::ranges::move(worker.engine.take_histories(), std::back_inserter(histories_));
        });
  };
}

bool Collector::is_newest(const Runtime& runtime) {
  const std::uint64_t attempt = runtime.supervisor.ledger().attempt();
  if (attempt > attempt_) {
    attempt_ = attempt;
    histories_.clear();
    began_from_snapshot_ = false;
    updates_ = 0;
    record_ = {};
  }
  return attempt == attempt_;
}

void Collector::inspect(const WorkerView& worker, bool has_result) {
  const LocalGraph& graph = worker.shard.graph;
  for (std::uint32_t v = 0; v < graph.master_count; ++v) {
    record_.data[{raw(graph.ids[v])}] = worker.engine.kernel().value_of(LocalId{v});
  }
  if (has_result && worker.program.append_edge_outputs) {
    append_table(record_.edge_rows, edge_rows_of(graph, worker.program, [&](EdgeVisit visit) {
                   worker.engine.for_each_edge(visit);
                 }));
  } else if (has_result) {
    const VertexRows rows = all_vertex_rows(graph, worker.program, worker.engine.kernel());
    record_.rows.ids.insert(record_.rows.ids.end(), rows.ids.begin(), rows.ids.end());
    append_table(record_.rows.columns, rows.columns);
  }
  worker.engine.for_each_edge([&](const Datum& edge, ByteView bytes) {
    const auto [kept, is_new] = record_.data.try_emplace(edge, bytes.begin(), bytes.end());
    check(is_new || std::ranges::equal(kept->second, bytes), "both copies of a cut edge end alike");
  });
}

RunRecord Collector::finish(std::string failure) && {
  if (!failure.empty()) record_ = {};
  record_.failure = std::move(failure);
  record_.report.engine.updates = updates_;
  record_.began_from_snapshot = began_from_snapshot_;
  record_.history = merge_histories(histories_);
  return std::move(record_);
}

Stage::Stage(const Scenario& scenario)
    : host(scenario.graph.edges.empty() || !scenario.job.side_files.empty() ||
                   !scenario.job.load.input.vertex_table.empty()
               ? std::make_unique<net::HostStorage>()
               : nullptr),
      files(host.get()),
      job(scenario.job) {
  const InlineGraph& graph = scenario.graph;
  const bool is_small = !graph.edges.empty() && graph.edges.size() <= most_edges_of_small_graphs;
  job.engine.record_history = !job.engine.type.has_supersteps() && !scenario.properties.empty();
  job.snapshots.with_history = job.engine.record_history;
  job.output = output_path;
  job.format = TableFormat::tsv;
  job.history.clear();
  job.snapshots.resume.clear();
  job.snapshots.folder = job.snapshots.every ? snapshots_path : "";
  if (graph.edges.empty()) return;
  const InputOptions& given = scenario.job.load.input;
  if (!given.where.empty()) throw InputError("--where needs the graph as INPUT");

  std::string text;
  for (const auto& [source, target, weight] : graph.edges)
    text += fmt::format("{}\t{}\t{}\n", field(source), field(target), weight);
  files.put(graph_path, bytes_of(text));
  job.load.input = {.paths = {graph_path},
                    .format = Format::tsv,
                    .header = false,
                    .comments = given.vertex_table.empty() ? "" : given.comments,
                    .is_inline = true,
                    .vertex_table = given.vertex_table};
  if (is_small && job.load.disk) {
    // So that even it has several intervals. A run on other threads then has others.
    RandomStream random =
        Random(scenario.cluster.seed).stream("intervals", scenario.cluster.threads);
    job.load.disk->most_arcs = std::uint64_t{8} << random.below(6);
  }
  if (is_small) job.load.limits.rows_per_loader = 16;  // So that several load it even so.
  if (job.load.cut != Cut::file) return;
  text = "vertex\tpart\n";
  for (const auto& [vertex, part] : graph.parts)
    text += fmt::format("{}\t{}\n", field(vertex), part);
  files.put(parts_path, bytes_of(text));
  job.load.parts_file = parts_path;
}

namespace {

RunRecord run_on_stage(const Scenario& scenario, sim::FileSystem& files, Job job) {
  Collector collector(job);
  SnapshotWatch snapshots(files, job.snapshots,
                          std::ranges::count(scenario.properties, Property::snapshot) > 0);
  sim::Cluster cluster = scenario.cluster;
  if (!job.faults.empty()) cluster.recovery.most_in_a_row = most_checked_recoveries;
  const LivelockWatch livelocks(scenario, job, cluster);
  const auto struck = follow_faults(job);
  sim::Trace trace;
  cluster.trace = &trace;
  JobReport report;
  std::string failure;
  bool failed_to_write = false;
  bool was_given_up = false;
  Symptom symptom = Symptom::other;
  try {
    report = simulate_job(cluster, files, job).report;
  } catch (const InputError&) {
    throw;
  } catch (const LeavingRun&) {
    throw;
  } catch (const Error& error) {
    failure = error.what();
    if (failure.starts_with("deadlock") && job.engine.type.is_protocol) {
      failure += fmt::format(".\nThe protocol \"{}\" broke a rule: every task comes to an end.",
                             job.engine.type.name());
    }
    failed_to_write = dynamic_cast<const IoError*>(&error) != nullptr;
    was_given_up = dynamic_cast<const GivenUp*>(&error) != nullptr;
    if (dynamic_cast<const Livelock*>(&error) != nullptr) symptom = Symptom::livelock;
  } catch (...) {  // Outside any fiber, so never a cancellation.
    failure = account_of_exception(std::current_exception());
    symptom = Symptom::exception;
  }
  RunRecord record = std::move(collector).finish(std::move(failure));
  record.trace = trace;
  if (record.failure.empty()) record.report = std::move(report);
  record.report.faults_struck = struck->size();
  record.failed_to_write = failed_to_write;
  record.was_given_up = was_given_up;
  record.symptom = symptom;
  std::move(snapshots).finish(record);
  return record;
}

}  // namespace

RunRecord run_scenario(const Scenario& scenario) {
  Stage stage(scenario);
  RunRecord record = run_on_stage(scenario, stage.files, stage.job);
  if (!stage.job.load.disk || !met_full_disk(scenario, record) || !record.stored_fault.empty())
    return record;
  // A later job finds what this one left, and is judged in its place.
  stage.job.faults.clear();
  stage.job.snapshots = {};
  RunRecord later = run_on_stage(scenario, stage.files, stage.job);
  later.report.faults_struck = record.report.faults_struck;
  return later;
}

std::string account_of_exception(const std::exception_ptr& thrown) {
  try {
    std::rethrow_exception(thrown);
  } catch (const std::exception& error) {
    return fmt::format("The program threw {}: {}", boost::core::demangle(typeid(error).name()),
                       error.what());
  } catch (...) {  // Nothing here blocks, so it is never a fiber's cancellation.
    return "The program threw something that is no std::exception.";
  }
}

bool met_full_disk(const Scenario& scenario, const RunRecord& record) {
  return record.failed_to_write && record.failure.find("No space") != std::string::npos &&
         std::ranges::count(scenario.job.faults, FaultKind::full_disk, &Fault::kind) > 0;
}

Scenario calmed(Scenario scenario) {
  scenario.properties.clear();
  scenario.job.faults.clear();
  scenario.job.snapshots = {};
  scenario.job.failure_timeout.reset();
  scenario.job.watch = {};
  scenario.job.on_activity = {};
  scenario.job.on_recovery = {};
  scenario.cluster.after_event = {};
  scenario.cluster.order = {};
  return scenario;
}

void with_shards(const Scenario& scenario, std::uint32_t workers,
                 FunctionRef<void(Messenger&, const Loaded&)> use) {
  Stage stage(scenario);
  with_shards(stage, scenario, workers, use);
}

void with_shards(Stage& stage, const Scenario& scenario, std::uint32_t workers,
                 FunctionRef<void(Messenger&, Loaded&)> use) {
  stage.job.load.disk.reset();
  sim::Cluster cluster{scenario.cluster.profile, workers, 1, scenario.cluster.seed};
  cluster.after_event = [&](const sim::Trace&, WorkerId) { scenario.beat(); };
  sim::simulate(cluster, stage.files, [&](Runtime& runtime) {
    Messenger messenger(runtime);
    Loaded loaded = load_job(messenger, stage.job);
    use(messenger, loaded);
  });
}

}  // namespace weft
