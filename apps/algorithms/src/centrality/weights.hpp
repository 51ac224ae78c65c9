#pragma once

#include <limits>

#include "weft/distributed_graph.hpp"

namespace weft::algorithms::centrality {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// Of all arcs of the graph. An undirected edge is two arcs.
struct WeightRange {
  /// The least above 0.
  double least = infinity;
  double most = 0;
  double sum = 0;
  std::uint64_t arcs = 0;
  bool has_zero = false;
};

/// Collective. Refuses weights so large or small that their sums or squares could leave the range
/// of a double.
WeightRange survey_weights(const DistributedGraph& graph, bool weighted);

}  // namespace weft::algorithms::centrality
