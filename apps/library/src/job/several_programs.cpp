#include <algorithm>

#include "job/program_run.hpp"
#include "job/several_programs.hpp"
#include "weft/core/collectives.hpp"

namespace weft {

namespace {

/// A name that several programs use gets each one's own before it.
void tell_apart(std::span<const Job> jobs, std::vector<VertexRows>& results) {
  std::vector<std::string> names;
  for (const VertexRows& result : results) {
    for (const ColumnData& column : result.columns) names.push_back(column.name);
  }
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    for (ColumnData& column : results[i].columns) {
      if (std::ranges::count(names, column.name) > 1)
        column.name = jobs[i].description.name + '_' + column.name;
    }
  }
}

void add_report(JobReport& all, const Job& job, JobReport own) {
  all.programs.push_back({job.description.name, job.engine.type.name(), own.engine.supersteps,
                          own.engine.updates, own.compute_seconds, std::move(own.summary.figures)});
  std::vector<std::string> of_input = std::move(all.input.rows.warnings);
  for (const std::string& warning : own.input.rows.warnings) {
    if (std::ranges::count(of_input, warning) == 0) of_input.push_back(warning);
  }
  // The graph is shown as it is, and not as a program that ignores direction sees it.
  if (all.programs.size() == 1 || (own.graph.directed && !all.graph.directed)) {
    all.input = std::move(own.input);
    all.graph = own.graph;
  }
  all.input.rows.warnings = std::move(of_input);
  if (all.programs.size() == 1) all.preview = std::move(own.preview);
  all.engine += own.engine;
  all.engine.supersteps += own.engine.supersteps;
  all.load_seconds += own.load_seconds;
  all.compute_seconds += own.compute_seconds;
  all.bytes_sent += own.bytes_sent;
  all.recoveries = own.recoveries;
  all.summary.text += own.summary.text;
  for (const std::string& warning : own.summary.warnings)
    all.summary.warnings.push_back(job.description.name + ": " + warning);
}

}  // namespace

void check_several(const Job& job) {
  if (job.snapshots.is_used() || !job.history.empty())
    throw InputError("snapshots and --history follow one program; run each alone");
  const auto check_one = [](const Job& one) {
    if (one.load.disk) throw InputError("the disk engine runs one program at a time");
    if (one.plan && (held_by(*one.plan).concludes || program_of(*one.plan).append_edge_outputs))
      throw InputError(one.description.name +
                       " does not write a row for each vertex, so run it alone");
  };
  check_one(job);
  std::ranges::for_each(job.further, check_one);
}

JobReport run_several(Messenger& messenger, const Job& job, Output& output) {
  std::vector<Job> jobs{job};
  jobs.insert(jobs.end(), job.further.begin(), job.further.end());
  LoadOptions reading = job.load;
  for (Job& one : jobs) {
    if (!one.plan) throw InvariantError("broken invariant: each of several jobs has a program");
    reading.input.weights |= program_of(*one.plan).reads_weights;
    std::ranges::copy(held_by(*one.plan).edge_columns,
                      std::back_inserter(reading.input.edge_columns));
    if (!job.on_progress) continue;
    one.on_progress = [&job, &one](JobStatus status) {
      status.text = one.description.name + ": " + status.text;
      job.on_progress(status);
    };
  }
  if (job.on_progress)
    reading.input.on_read = [&](double share) {
      job.on_progress(reading_status(messenger, share));
    };
  HeldGraph graph = HeldGraph::read(messenger, reading);
  JobReport report;
  report.load_seconds = to_seconds(messenger.runtime().supervisor.time());

  std::vector<VertexRows> results;
  std::shared_ptr<Layout> last;
  for (const Job& one : jobs) {
    last.reset();
    ProgramRun run(messenger, one, {&graph, &one == &jobs.back()});
    summarize_run(messenger, one, run.state(), run.report);

    add_report(report, one, std::move(run.report));
    const FinalState state = run.state();
    last = state.loaded.layout;
    messenger.executor().run(Work{4} * last->shard.graph.master_count, [&] {
      results.push_back(all_vertex_rows(last->shard.graph, state.loaded.program, state.kernel));
    });
    last->cache.clear();  // Few programs share those, and the shards stay.
  }
  if (job.on_progress) job.on_progress({job.output == "-" ? "" : "writing", 0, messenger.self()});
  tell_apart(jobs, results);
  const Shard& shard = last->shard;
  ColumnSet columns;
  for (VertexRows& result : results) {
    const auto masters = std::span(shard.graph.ids).first(shard.graph.master_count);
    VertexRows own = std::exchange(result, {});
    if (!all_reduce(messenger, std::ranges::equal(own.ids, masters), std::logical_and()))
      own.columns = look_up_rows(messenger, own, masters);
    std::ranges::move(own.columns, std::back_inserter(columns));
  }
  write_vertex_rows(messenger, job, shard, beside_masters(columns), graph.vertex_rows(), output,
                    report);
  return report;
}

}  // namespace weft
