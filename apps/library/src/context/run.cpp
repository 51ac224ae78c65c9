#include <fmt/core.h>
#include <mutex>

#include "context/graph_state.hpp"
#include "context/result_parts.hpp"
#include "job/program_run.hpp"
#include "weft/net/host_storage.hpp"

namespace weft::detail {

namespace {

EngineRequest request_of(const RunOptions& options, LoadOptions& load) {
  EngineRequest request{.name = options.engine,
                        .scheduler = options.scheduler,
                        .pipeline = options.pipeline,
                        .iterations = options.iterations,
                        .delta_cache = options.delta_cache,
                        .staleness = options.staleness,
                        .catalog = Catalog(options.extensions)};
  if (const EngineType* type = request.engine(); type != nullptr && type->is_on_disk)
    throw InputError("a context keeps its graphs in memory; the disk engine is for the command");
  if (!options.consistency.empty())
    request.consistency = consistency_names.parse(options.consistency);
  if (options.pipeline == 0U) throw InputError("the pipeline must hold at least one vertex");
  net::HostStorage host;
  if (!options.partition.empty()) ask_for_cut(options.partition, host, request, load);
  if (options.undirected) load.directed = false;
  return request;
}

void refuse_unset_vertices(const Job& job, const AnyAlgorithm& algorithm) {
  for (const auto& [flag, name] : vertices_named_in(algorithm.description.options)) {
    if (!name)
      throw InputError(
          fmt::format("{} needs a vertex for its option {}",
                      job.description.name.empty() ? "the program" : job.description.name, flag));
  }
}

/// All that the processes of a cluster must give alike.
std::string name_of_call(const Job& job) {
  const EngineOptions& engine = job.engine;
  std::string name = fmt::format(
      "run {} --engine {} --consistency {} --partition {}{}{}", job.invocation.program,
      engine.type.name(), consistency_names.name(engine.consistency), cut_names.name(job.load.cut),
      job.load.directed ? "" : " --undirected", engine.delta_cache ? " --delta-cache" : "");
  if (engine.staleness > 0) name += fmt::format(" --staleness {}", engine.staleness);
  if (job.invocation.iterations)
    name += fmt::format(" --iterations {}", *job.invocation.iterations);
  for (const Invocation::Option& option : job.invocation.options)
    name += ' ' + option.flag + ' ' + option.value;
  return name;
}

RunStats stats_of(const EngineOptions& options, const JobReport& report) {
  const EngineResult& counts = report.engine;
  return {options.type.name(),
          counts.supersteps,
          counts.updates,
          report.bytes_sent,
          report.load_seconds,
          report.compute_seconds,
          counts.aborts,
          {counts.counters.begin(), counts.counters.end()},
          options.type.declared.bounds_staleness ? std::optional(options.staleness) : std::nullopt};
}

/// Carries a worker's reports to the caller's thread.
class ProgressRelay {
 public:
  explicit ProgressRelay(const RunOptions& options) : options_(options) {}

  void post(const JobStatus& status) {
    const std::lock_guard lock(mutex_);
    waiting_.push_back({status.text, status.share, status.supersteps, status.updates});
  }

  void deliver() {
    std::unique_lock lock(mutex_);
    const std::vector<RunProgress> reports = std::exchange(waiting_, {});
    lock.unlock();
    for (const RunProgress& report : reports) {
      if (!options_.stop.stop_requested()) options_.on_progress(report);
    }
    if (options_.stop.stop_requested()) throw Cancelled();
  }

 private:
  const RunOptions& options_;
  std::mutex mutex_;
  std::vector<RunProgress> waiting_;
};

}  // namespace

Table run_at(Venue& venue, const AnyAlgorithm& algorithm, const RunOptions& options,
             LoadOptions load, GraphState* graph, const std::function<void()>& on_last_use) {
  const EngineRequest request = request_of(options, load);
  Job job{.load = std::move(load), .preview_rows = 0};
  const std::string warning = assign_algorithm(job, algorithm, request);
  refuse_unset_vertices(job, algorithm);
  if (graph != nullptr && !job.description.reads_edges)
    throw InputError(job.description.name +
                     " reads no list of edges; run it on its files, with Context::run");
  ProgressRelay relay(options);
  if (options.on_progress) {
    job.on_progress = [&](const JobStatus& status) {
      if (raw(status.worker) != venue.self()) return;
      relay.post(status);
      venue.nudge();
    };
  }
  if (on_last_use) on_last_use();

  auto parts = std::make_shared<ResultParts>();
  std::vector<ColumnSet> rows(venue.shares());
  const auto step = [&](Messenger& messenger, std::size_t share) {
    HeldGraph* const held = graph != nullptr ? graph->shares[share].get() : nullptr;
    if (job.on_progress) job.on_progress({"starting", 0, messenger.self()});
    if (options.stop.stop_requested()) throw Cancelled();
    ProgramRun run(messenger, job, {held, held == nullptr || on_last_use});
    run.tell("collecting");
    const FinalState state = run.state();
    JobReport& report = run.report;
    KeptResults kept;
    if (state.loaded.conclude) {
      const bool has_names = !state.loaded.shard().names.bounds.empty();
      const ColumnType id_type = held != nullptr ? held->id_type()
                                 : has_names     ? ColumnType::text
                                                 : ColumnType::uint64;
      report.summary = conclude_in_memory(messenger, job, state.loaded, state.kernel,
                                          venue.shares() > 1, id_type, kept);
    } else {
      summarize_run(messenger, job, state, report);
      rows[share] = rows_of(messenger, state, held);
    }
    if (graph != nullptr) graph->trim(share);
    if (share > 0) return;
    std::ranges::copy(report.input.rows.warnings, std::back_inserter(report.summary.warnings));
    *parts = {stats_of(job.engine, report), std::move(report.summary), std::move(kept),
              job.description};
  };
  std::function<void()> watch;
  if (options.on_progress || options.stop.stop_possible()) watch = [&] { relay.deliver(); };
  venue.call({name_of_call(job), step, watch, job.invocation.program, job.engine.type.name()});
  if (!warning.empty()) parts->summary.warnings.push_back(warning);
  auto& tables = parts->kept.tables;
  return Maker::make<Table>(
      tables.empty() ? joined(std::move(rows)) : std::move(tables.front().second), parts);
}

}  // namespace weft::detail
