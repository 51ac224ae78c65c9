
#include "job/result_rows.hpp"
#include "job/own_results.hpp"
#include "weft/core/collectives.hpp"

#include <numeric>

namespace weft {

namespace {

/// Collective; blocks.
std::string first_edge_rows(Messenger& messenger, const Shard& shard, ColumnSet rows,
                            std::size_t count) {
  rows = sort_edge_rows(messenger, std::move(rows));
  Array<std::uint64_t> first(std::min(count, rows.front().size()));
  std::iota(first.begin(), first.end(), 0);
  for (ColumnData& column : rows) column = take_rows(column, first);
  name_vertices(messenger, shard.names, rows);
  const std::vector<std::size_t> widths(rows.size());
  std::vector<std::string> lines(first.size());
  for (const std::uint64_t row : first)
    append_lines(lines[row], rows, widths, row, row + 1, TableFormat::tsv);
  lines = gather_on_first(messenger, std::move(lines));
  std::string text = "\n";
  append_headings(text, rows, widths, TableFormat::tsv);
  for (std::size_t row = 0; row < std::min(count, lines.size()); ++row) text += lines[row];
  return count == 0 ? "" : text;
}

}  // namespace

MasterColumns vertex_rows_of(const FinalState& state) {
  return {state.loaded.program.columns,
          [&kernel = state.kernel](std::span<const LocalId> masters, ColumnSet& columns) {
            kernel.append_outputs(masters, columns);
          }};
}

VertexRows all_vertex_rows(const LocalGraph& graph, const detail::AnyProgram& program,
                           const detail::Kernel& kernel) {
  VertexRows rows{{graph.ids.begin(), graph.ids.begin() + graph.master_count}, program.columns};
  Array<LocalId> masters(graph.master_count);
  for (std::uint32_t v = 0; v < graph.master_count; ++v) masters[v] = LocalId{v};
  kernel.append_outputs(masters, rows.columns);
  return rows;
}

ColumnSet edge_rows_of(const LocalGraph& graph, const detail::AnyProgram& program,
                       FunctionRef<void(EdgeVisit)> for_each_edge) {
  std::vector<GlobalId> masters(graph.ids.begin(), graph.ids.begin() + graph.master_count);
  std::ranges::sort(masters);
  std::vector<std::pair<Datum, Bytes>> edges;
  for_each_edge([&](const Datum& edge, ByteView value) {
    if (std::ranges::binary_search(masters, GlobalId{edge.source}))
      edges.emplace_back(edge, Bytes(value.begin(), value.end()));
  });
  std::ranges::sort(edges, {}, [](const auto& edge) { return edge.first; });
  ColumnSet rows{detail::column_for<VertexId>("source"), detail::column_for<VertexId>("target")};
  ColumnSet outputs = program.columns;
  for (const auto& [edge, value] : edges) {
    rows[0].as<std::uint64_t>().push_back(edge.source);
    rows[1].as<std::uint64_t>().push_back(edge.target);
    program.append_edge_outputs({&value, 1}, outputs);
  }
  std::ranges::move(outputs, std::back_inserter(rows));
  return rows;
}

ColumnData vertex_column(Executor& executor, std::span<const GlobalId> ids) {
  Array<std::uint64_t> numbers(ids.size());
  executor.for_ranges(ids.size(), 1 << 18, 1, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) numbers[i] = raw(ids[i]);
  });
  return {.name = "vertex", .values = std::move(numbers), .holds_vertices = true};
}

ColumnSet rows_of(Messenger& messenger, const FinalState& state, HeldGraph* held) {
  const Shard& shard = state.loaded.shard();
  const detail::AnyProgram& program = state.loaded.program;
  if (shard.graph.two_sided) held = nullptr;
  ColumnSet rows;
  if (program.append_edge_outputs) {
    rows = sort_edge_rows(messenger, edge_rows_of(shard.graph, program, state.for_each_edge));
  } else if (held != nullptr) {
    rows = held->collect(messenger, *state.loaded.layout, vertex_rows_of(state));
    rows.insert(rows.begin(), vertex_column(messenger.executor(), held->vertices(messenger)));
  } else {
    VertexRows own;
    messenger.executor().run(Work{4} * shard.graph.master_count,
                             [&] { own = all_vertex_rows(shard.graph, program, state.kernel); });
    own.columns.insert(
        own.columns.begin(), 2,
        vertex_column(messenger.executor(), own.ids));  // Each is sorted as a loop would be.
    rows = sort_edge_rows(messenger, std::move(own.columns));
    rows.erase(rows.begin());
  }
  held != nullptr ? held->show_ids(messenger, rows) : name_vertices(messenger, shard.names, rows);
  return rows;
}

void summarize_run(Messenger& messenger, const Job& job, const FinalState& state,
                   JobReport& report) {
  const Description& description = job.description;
  const bool shows_groups =
      description.preview == Preview::groups && job.output.empty() && job.preview_rows > 0;
  if (state.loaded.summarize) report.summary = state.loaded.summarize(state.kernel);
  if (description.groups.empty() && !shows_groups) return;
  GroupCounts groups = count_groups(messenger, state.loaded.shard(), vertex_rows_of(state),
                                    shows_groups ? job.preview_rows : 0);
  if (shows_groups) report.preview = std::move(groups.top);
  if (description.groups.empty()) return;
  report.summary.figures.push_back(Figure::count(description.groups, groups.count));
  report.summary.figures.push_back(Figure::count("largest", groups.largest));
}

void write_vertex_rows(Messenger& messenger, const Job& job, const Shard& shard, MasterColumns rows,
                       const VertexRows& table, Output& output, JobReport& report) {
  ColumnSet joined;
  if (!table.columns.empty()) {
    joined =
        look_up_rows(messenger, table, std::span(shard.graph.ids).first(shard.graph.master_count));
    const std::size_t own = rows.columns.size();
    for (ColumnData& column : joined) {
      while (column.name == "vertex" || find_column(rows.columns, column.name) != nullptr)
        column.name = "input_" + column.name;
      rows.columns.push_back(empty_like(column));
    }
    rows.append = [own, first = rows.append, second = beside_masters(joined).append](
                      std::span<const LocalId> masters, ColumnSet& columns) {
      ColumnSet more(std::make_move_iterator(columns.begin() + static_cast<std::ptrdiff_t>(own)),
                     std::make_move_iterator(columns.end()));
      columns.resize(own);
      first(masters, columns);
      second(masters, more);
      std::ranges::move(more, std::back_inserter(columns));
    };
  }
  if (output.is_wanted())
    return write_table(messenger, shard, rows, output.format(), output.table());
  if (job.description.preview == Preview::groups) return;
  report.preview = top_rows(messenger, shard, rows, job.preview_rows,
                            job.description.preview == Preview::nearest);
}

void write_result(Messenger& messenger, const Job& job, const FinalState& state, Output& output,
                  JobReport& report) {
  const Shard& shard = state.loaded.shard();
  if (state.loaded.conclude) {
    report.summary = conclude_in_files(messenger, job, state.loaded, state.kernel, output);
    return;
  }
  summarize_run(messenger, job, state, report);
  if (!state.loaded.program.append_edge_outputs)
    return write_vertex_rows(messenger, job, shard, vertex_rows_of(state), shard.vertex_rows,
                             output, report);
  ColumnSet rows = edge_rows_of(shard.graph, state.loaded.program, state.for_each_edge);
  if (output.is_wanted())
    return write_edge_table(messenger, shard.names, std::move(rows), output.format(),
                            output.table());
  report.summary.text += first_edge_rows(messenger, shard, std::move(rows), job.preview_rows);
}

}  // namespace weft
