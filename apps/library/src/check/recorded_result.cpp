
#include "check/run_record.hpp"
#include "job/result_rows.hpp"

namespace weft {

namespace {

/// The program with the record's last values, outside any engine.
std::unique_ptr<detail::Kernel> restored_kernel(const Loaded& loaded,
                                                const detail::ScopeLinks& links,
                                                const RunRecord& record) {
  const LocalGraph& graph = loaded.shard().graph;
  const detail::AnyProgram& program = loaded.program;
  std::unique_ptr<detail::Kernel> kernel;
  if (program.gas) {
    kernel = program.gas->make_kernel(graph);
  } else if (program.make_stepper) {
    kernel = program.make_stepper(graph);
  } else {
    kernel = program.scope.make_kernel(links);
  }
  for (std::uint32_t v = 0; v < graph.master_count; ++v)
    kernel->restore(LocalId{v}, record.data.at({raw(graph.ids[v])}), {});
  if (program.has_total) kernel->publish_total(record.report.engine.total);
  return kernel;
}

}  // namespace

void write_recorded_result(const Scenario& scenario, const RunRecord& record, Output& output) {
  with_shards(scenario, 1, [&](Messenger& messenger, const Loaded& loaded) {
    const Shard& shard = loaded.shard();
    JobReport report;
    if (!loaded.conclude && !loaded.program.append_edge_outputs) {
      const ColumnSet columns = look_up_rows(messenger, record.rows, shard.graph.ids);
      return write_vertex_rows(messenger, scenario.job, shard, beside_masters(columns),
                               shard.vertex_rows, output, report);
    }
    const auto for_each_edge = [&](EdgeVisit visit) {
      for (const auto& [datum, bytes] : record.data) {
        if (datum.edge > 0) visit(datum, bytes);
      }
    };
    const detail::ScopeLinks no_links{shard.graph};
    write_result(messenger, scenario.job,
                 {loaded, *restored_kernel(loaded, no_links, record), for_each_edge}, output,
                 report);
  });
  output.commit();
}

}  // namespace weft
