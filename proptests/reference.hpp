// Plain sequential answers. They share no code with the loader or the engines.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "harness.hpp"

namespace weft::testing {

using Answer = std::map<std::string, double>;

struct PlainArc {
  std::size_t from;
  std::size_t to;
  double weight;
};

/// A graph with its options applied. An undirected edge is two arcs.
struct PlainGraph {
  explicit PlainGraph(const TestGraph& graph);

  Answer by_id(const std::vector<double>& values) const;

  /// In the order of the output.
  std::vector<std::string> ids;
  std::vector<PlainArc> arcs;
  std::uint64_t edges = 0;
};

Answer plain_pagerank(const PlainGraph& graph, int rounds, double damping = 0.85,
                      bool normalized = true);
/// From the first vertex, by Bellman and Ford's method.
Answer plain_distances(const PlainGraph& graph);
/// The size of each vertex's weak component, by union and find.
Answer plain_component_sizes(const PlainGraph& graph);

/// The largest relative difference; infinite if the two have different vertices.
double distance(const Answer& found, const Answer& expected);

}  // namespace weft::testing
