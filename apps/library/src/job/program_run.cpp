#include <fmt/core.h>

#include "job/files_read.hpp"
#include "job/program_run.hpp"
#include "report/tracer.hpp"
#include "weft/core/collectives.hpp"
#include "weft/io/input_warnings.hpp"

namespace weft {
namespace {

/// A program with data or columns on its edges gets their weights too, and may well ignore them.
WeightUse weight_use(const Job& job, const Loaded& loaded) {
  const detail::AnyProgram& program = loaded.program;
  if (!program.reads_weights || !job.plan) return WeightUse::none;
  const bool may_ignore =
      !held_by(*job.plan).edge_columns.empty() ||
      (program.scope.has_edge_data && !program.gas && !program.scope.reads_weights);
  return may_ignore ? WeightUse::kept : WeightUse::wanted;
}

}  // namespace

JobStatus reading_status(Messenger& messenger, double share) {
  const Ledger& ledger = messenger.runtime().supervisor.ledger();
  return {share < 1 ? fmt::format("reading, {:.0f}%", 100 * share) : "building the graph",
          share,
          messenger.self(),
          0,
          0,
          messenger.bytes_sent(),
          ledger.count(Milestone::snapshot),
          ledger.attempt()};
}

ProgramRun::ProgramRun(Messenger& messenger, const Job& job, GraphSource source,
                       Snapshots* snapshots, Tracer* tracer)
    : messenger_(messenger),
      runtime_(messenger.runtime()),
      job_(job),
      snapshots_(snapshots),
      tracer_(tracer) {
  const Duration began = source.held != nullptr ? runtime_.supervisor.time() : Duration();
  std::function<void(double)> on_read;
  if (job.on_progress)
    on_read = [&](double share) { job.on_progress(reading_status(messenger, share)); };
  loaded_ = load_job(messenger, job, source, on_read);
  const Shard& shard = loaded_.shard();
  options_ = engine_options(source);
  messenger.set_frame_bytes(options_.thresholds.frame_bytes);
  engine_ = make_engine(messenger, shard, loaded_.program, options_);
  if (job.watch) watching_ = job.watch({runtime_, shard, *engine_, loaded_.program});
  if (snapshots != nullptr) {
    snapshots->open(
        shard, options_.type.needs_edge_cut(),
        loaded_.files_read ? loaded_.files_read->prints(messenger) : std::vector<FilePrint>());
  }
  // The ledger knows only the first of the runs on a held graph.
  const auto time_of = [&](Milestone milestone, std::uint64_t number) {
    const Duration now = runtime_.supervisor.time();
    const Ledger& ledger = runtime_.supervisor.ledger();
    return source.held != nullptr ? now : ledger.find(milestone, number).value_or(now);
  };
  barrier(messenger);
  runtime_.supervisor.note(Milestone::compute, 0);
  // A job's computing includes its recoveries, so it began in the first attempt that got so far.
  const Duration loaded = time_of(Milestone::compute, 0);
  report.load_seconds = to_seconds(loaded - began);
  compute();
  // Worker 0's times are the job's, and a replay knows that of a note exactly.
  const std::uint64_t attempt = runtime_.supervisor.ledger().attempt();
  if (messenger.self() == WorkerId{0}) runtime_.supervisor.note(Milestone::computed, attempt);
  if (tracer != nullptr) tracer->begin_writing();
  report.compute_seconds = to_seconds(time_of(Milestone::computed, attempt) - loaded);
}

EngineOptions ProgramRun::engine_options(GraphSource source) {
  EngineOptions options = job_.engine;
  options.thresholds = scaled_to(loaded_.shard().facts.edges, options.thresholds);
  if (job_.on_progress) {
    options.on_progress = [this](const std::string& text) {
      const auto most = static_cast<double>(job_.invocation.iterations.value_or(0));
      tell(convergence_.empty() ? text : convergence_,
           most > 0 ? static_cast<double>(own_progress().supersteps) / most : 0);
    };
  }
  if (loaded_.describe_total && job_.on_total && messenger_.self() == WorkerId{0}) {
    options.on_total = [this](ByteView) {
      std::string text = engine_ ? loaded_.describe_total(engine_->kernel()) : "";
      if (text.empty() || text == convergence_) return;
      convergence_ = std::move(text);
      job_.on_total(convergence_);
    };
  }
  if (messenger_.self() == WorkerId{0}) options.on_forecast = job_.on_forecast;
  Layout& layout = *loaded_.layout;
  const bool reads_edges_later = snapshots_ != nullptr || tracer_ != nullptr || job_.watch ||
                                 job_.inspect || loaded_.concludes_with_edges;
  if (!source.is_last || layout.cache.bytes() > 0) {
    options.cache = &layout.cache;
  } else if (!reads_edges_later) {
    options.consumable = &layout.shard.graph;
  }
  options.snapshots = snapshots_;
  options.growing = &layout.shard;
  options.is_inspected = job_.inspect || loaded_.program.append_edge_outputs;
  return options;
}

/// Worker 0 counts the updates that a snapshot restored as its own.
Progress ProgramRun::own_progress() const {
  Progress progress = engine_ ? engine_->progress() : Progress();
  if (snapshots_ != nullptr && messenger_.self() == WorkerId{0})
    progress.updates -= std::min(progress.updates, snapshots_->restored_updates());
  return progress;
}

void ProgramRun::tell(const std::string& text, double share) const {
  if (!job_.on_progress) return;
  JobStatus status = reading_status(messenger_, share);
  status.text = text;
  status.updates = own_progress().updates;
  status.supersteps = own_progress().supersteps;
  job_.on_progress(status);
}

void ProgramRun::compute() {
  const std::uint64_t sent_before = messenger_.bytes_sent();
  std::shared_ptr<void> tracing;
  if (tracer_ != nullptr)
    tracing =
        tracer_->watch(loaded_.shard(), {*engine_, snapshots_, [this] { return own_progress(); }});
  EngineResult own = engine_->run();
  if (snapshots_ != nullptr) snapshots_->settle();
  tracing.reset();
  report.input = loaded_.shard().input;  // Edges may have been added.
  report.graph = loaded_.shard().facts;
  report.input.rows.warnings =
      input_warnings(report.input, report.graph, job_.load, weight_use(job_, loaded_));
  for (const std::string& warning : loaded_.warnings) {
    if (std::ranges::count(report.input.rows.warnings, warning) == 0)
      report.input.rows.warnings.push_back(warning);
  }
  using Counts = std::pair<EngineResult, std::uint64_t>;
  std::tie(report.engine, report.bytes_sent) =
      all_reduce(messenger_, Counts(std::move(own), messenger_.bytes_sent() - sent_before),
                 [](Counts sum, const Counts& more) {
                   sum.first += more.first;
                   sum.second += more.second;
                   return sum;
                 });
  const Ledger& ledger = runtime_.supervisor.ledger();
  report.snapshots = ledger.count(Milestone::snapshot_committed);
  report.recoveries = ledger.attempt();
  if (snapshots_ != nullptr) report.restored_updates = snapshots_->restored_updates();
}

FinalState ProgramRun::state() const {
  return {loaded_, engine_->kernel(), [this](EdgeVisit visit) { engine_->for_each_edge(visit); }};
}

}  // namespace weft
