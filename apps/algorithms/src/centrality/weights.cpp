#include "centrality/weights.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>

namespace weft::algorithms::centrality {

WeightRange survey_weights(const DistributedGraph& graph, bool weighted) {
  if (!weighted) {
    const std::uint64_t arcs = graph.worker().all_reduce(graph.arcs(), std::plus());
    return {.least = 1, .most = 1, .sum = static_cast<double>(arcs), .arcs = arcs};
  }
  const auto of_row = [&](LocalId v) {
    WeightRange row{.arcs = graph.targets(v).size()};
    const RowWeights weights = graph.target_weights(v);
    for (std::size_t i = 0; i < row.arcs; ++i) {
      row.least = std::min(row.least, weights[i] > 0 ? weights[i] : infinity);
      row.most = std::max(row.most, weights[i]);
      row.sum += weights[i];
      row.has_zero |= weights[i] == 0;
    }
    return row;
  };
  const auto join = [](const WeightRange& a, const WeightRange& b) {
    return WeightRange{std::min(a.least, b.least), std::max(a.most, b.most), a.sum + b.sum,
                       a.arcs + b.arcs, a.has_zero || b.has_zero};
  };
  const WeightRange range = graph.reduce(1, WeightRange{}, of_row, join);
  if (range.least < 1e-100 || range.most > 1e100) {
    throw InputError(
        fmt::format("a centrality takes weights from 1e-100 to 1e100, and an edge weighs {}",
                    range.most > 1e100 ? range.most : range.least));
  }
  return range;
}

}  // namespace weft::algorithms::centrality
