#include "check/oracles/whole_program.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "weft/core/check.hpp"

namespace weft {

WholeProgram::WholeProgram(const Scenario& of) : scenario(of), stage_(of) {
  with_shards(stage_, scenario, 1,
              [&](Messenger&, Loaded& loaded) { loaded_ = std::move(loaded); });
  const LocalGraph& local = shard().graph;
  graph_.directed = local.directed;
  for (std::uint32_t v = 0; v < local.master_count; ++v) graph_.locals.push_back(LocalId{v});
  std::ranges::sort(graph_.locals, {}, [&](LocalId vertex) { return id_of(vertex); });
  for (const LocalId vertex : graph_.locals) graph_.ids.push_back(id_of(vertex));
  list_edges();
}

void WholeProgram::list_edges() {
  const LocalGraph& local = shard().graph;
  std::vector<std::size_t> places(graph_.size());
  for (std::size_t place = 0; place < places.size(); ++place)
    places[raw(graph_.locals[place])] = place;
  std::vector<WholeGraph::Edge>& edges = graph_.edges;
  edges.reserve(local.in.neighbors.size());
  for (std::uint32_t v = 0; v < local.master_count; ++v) {
    for (std::uint64_t arc = local.in.offsets[v]; arc < local.in.offsets[v + 1]; ++arc) {
      WholeGraph::Edge edge{places[raw(local.in.neighbors[arc])], places[v],
                            local.in.weights.empty() ? 1 : local.in.weights[arc]};
      if (!local.directed && edge.target < edge.source) std::swap(edge.source, edge.target);
      edges.push_back(edge);
    }
  }
  std::ranges::sort(edges, {}, [](const WholeGraph::Edge& edge) {
    return std::tuple(edge.source, edge.target, edge.weight);
  });
  const std::unique_ptr<detail::PlainProgram> plain = make();
  Datum name;
  edge_names_.reserve(edges.size());
  for (WholeGraph::Edge& edge : edges) {
    const std::uint64_t source = graph_.ids[edge.source];
    const std::uint64_t target = graph_.ids[edge.target];
    name = {source, target, name.source == source && name.target == target ? name.edge + 1 : 1};
    edge_names_.push_back(name);
    edge.weight = plain->weight(edge.weight);
  }
}

std::unique_ptr<detail::PlainProgram> WholeProgram::make() const {
  return program().plain.make(shard().graph);
}

std::unique_ptr<detail::PlainProgram> WholeProgram::make(const GraphData& data) const {
  std::unique_ptr<detail::PlainProgram> plain = make();
  for (const LocalId vertex : graph_.locals) {
    const auto value = data.find({id_of(vertex)});
    check(value != data.end(), "a run ends with a value for each vertex");
    plain->set_value(vertex, value->second);
  }
  for (std::size_t i = 0; data.size() > graph_.size() && i < edge_names_.size(); ++i) {
    const auto value = data.find(edge_names_[i]);
    check(value != data.end(), "a run ends with data for each edge, or for none");
    const WholeGraph::Edge& edge = graph_.edges[i];
    plain->set_edge(i, graph_.locals[edge.source], graph_.locals[edge.target], value->second);
  }
  plain->take_total(graph_.locals, nullptr);
  return plain;
}

std::unique_ptr<detail::PlainProgram> WholeProgram::at_end_of(const RunRecord& record) const {
  std::unique_ptr<detail::PlainProgram> plain = make(record.data);
  if (program().make_stepper) plain->set_total(record.report.engine.total);
  return plain;
}

Outputs WholeProgram::outputs_of(const detail::PlainProgram& plain) const {
  VertexRows rows{{}, program().columns};
  for (const std::uint64_t id : graph_.ids) rows.ids.push_back(GlobalId{id});
  plain.append_outputs(graph_.locals, rows.columns);
  return weft::outputs_of(rows);
}

Tolerance WholeProgram::tolerance(double for_doubles) const {
  const detail::AnyPlainProgram& plain = program().plain;
  const auto has_floats = [](detail::ShapeOf shape) { return has_reals(shape, sizeof(float)); };
  const bool is_coarse =
      std::ranges::any_of(std::array{plain.value, plain.edge_value, plain.sum, plain.message,
                                     plain.total, plain.reference, plain.answer},
                          has_floats) ||
      std::ranges::count(program().columns, ColumnType::float32, &ColumnData::type) > 0;
  const CheckLimits limits = scenario.limits_in_force();
  return {limits.relative_tolerance.value_or(std::max(for_doubles, is_coarse ? 1e-4 : 0)),
          limits.absolute_tolerance.value_or(is_coarse ? 1e-5 : 1e-10)};
}

std::optional<ValueTree> WholeProgram::tree_at(const Datum& datum, ByteView bytes) const {
  const detail::ShapeOf shape =
      datum.edge == 0 ? program().plain.value : program().plain.edge_value;
  if (shape == nullptr) return std::nullopt;
  return tree_of(shape(), bytes);
}

std::string WholeProgram::show_both(const Datum& datum, const GraphData& expected,
                                    const GraphData& found) const {
  if (!found.contains(datum)) return "  The run lacks it.\n";
  if (!expected.contains(datum)) return "  It is not in the graph.\n";
  const std::optional<ValueTree> right = tree_at(datum, expected.at(datum));
  const std::optional<ValueTree> own = tree_at(datum, found.at(datum));
  return right && own ? expected_and_found(*right, *own, {}) : "";
}

}  // namespace weft
