// Degrees. The loader has counted them, so no vertex is ever active.
#include <array>
#include <tuple>

#include "exact.hpp"
#include "weft/algorithms/centrality.hpp"

namespace weft {
namespace {

struct DegreeCounts {
  using Value = std::pair<std::uint64_t, std::uint64_t>;
  using Row = std::tuple<std::uint64_t, std::uint64_t>;
  static constexpr Edges scatter_edges = Edges::out;
  static constexpr bool needs_supersteps = true;
  static constexpr std::array columns{"in_degree", "out_degree"};

  Value init(const Vertex& vertex) const { return {vertex.in_degree(), vertex.out_degree()}; }
  bool starts_active(const Vertex& /*vertex*/, const Value& /*value*/) const { return false; }
  std::uint8_t share(const Vertex& /*vertex*/, const Value& /*value*/) const { return 0; }
  void apply(Update<DegreeCounts>& /*vertex*/, Value& /*value*/) const {}
  Row output(const Value& degrees) const { return degrees; }

  std::vector<Row> reference(const WholeGraph& graph) const {
    std::vector<Row> rows(graph.size());
    for (const WholeGraph::Edge& edge : graph.edges) {
      ++std::get<0>(rows[edge.target]);
      ++std::get<1>(rows[edge.source]);
      if (graph.directed) continue;
      ++std::get<0>(rows[edge.source]);
      ++std::get<1>(rows[edge.target]);
    }
    return rows;
  }
};

}  // namespace

Description Degree::describe() {
  return {.name = "degree", .summary = "Count the edges into and out of each vertex"};
}

Plan Degree::plan(const Request& request) const {
  return algorithms::exact(DegreeCounts{}, request);
}

}  // namespace weft
