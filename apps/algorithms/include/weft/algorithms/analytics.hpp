// Graph analytics. Each gives a row for every vertex, unless it says otherwise. docs/analytics.md
// and docs/paths.md have the definitions.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "weft/plan.hpp"

namespace weft {

/// `rank`, a double: the share of its time that a random walk spends at the vertex.
struct PageRank {
  /// The chance of following a link.
  double damping = 0.85;
  /// Without `iterations`, it stops when no rank changes by more than this share.
  double tolerance = 1e-6;
  /// Ranks start at 1 and sinks lose theirs, as in PowerGraph.
  bool unnormalized = false;
  /// Links are followed in proportion to their weights.
  bool weighted = false;
  /// If set, every jump lands there, or on one of several: `weft::VertexOption{1, 7}`.
  std::optional<VertexOption> source{};

  Description describe();
  Plan plan(const Request& request) const;
};

/// `distance`, a double: the hops from the nearest source along out-edges, or infinity.
struct Bfs {
  VertexOption source{};
  /// Adds the columns `origin` and `previous`, which are vertices or empty.
  bool paths = false;
  /// If set, the rows are those of one shortest path to it. Figures: `distance`, `hops`.
  std::optional<VertexOption> target{};

  Description describe();
  Plan plan(const Request& request) const;
};

/// The same by weight.
struct Sssp {
  VertexOption source{};
  bool paths = false;
  std::optional<VertexOption> target{};

  Description describe();
  Plan plan(const Request& request) const;
};

/// A row for each edge between the vertices near a source: `source`, `target`, and `weight` unless
/// all edges of the graph weigh 1. Figures: `vertices`, `edges`.
struct Neighborhood {
  VertexOption source{};
  std::uint32_t hops = 1;
  /// The edges that a hop may follow: "out", "in" or "both".
  std::string direction = "out";

  Description describe();
  Plan plan(const Request& request) const;
};

/// `component`: its smallest vertex, ignoring direction. Figures: `components`, `largest`.
struct Components {
  Description describe();
  Plan plan(const Request& request) const;
};

/// The same for the sets of vertices that can all reach each other.
struct StrongComponents {
  Description describe();
  Plan plan(const Request& request) const;
};

/// `triangles`, a uint64_t, ignoring direction. Figure: `triangles`, in the whole graph.
struct Triangles {
  Description describe();
  Plan plan(const Request& request) const;
};

/// `coefficient`, a double: of the edges that could join the vertex's neighbours, those that do.
struct Clustering {
  Description describe();
  Plan plan(const Request& request) const;
};

/// `label`, a vertex, after 10 rounds or `iterations`. Figures: `communities`, `largest`.
struct LabelPropagation {
  Description describe();
  Plan plan(const Request& request) const;
};

/// `core`, a uint64_t, ignoring direction. Figure: `max_core`.
struct KCore {
  Description describe();
  Plan plan(const Request& request) const;
};

/// `distance`, a double, from one end of the longest path found. Figures: `diameter`, its length;
/// `upper_bound`; and `exact`, if those two are equal.
struct Diameter {
  bool weighted = false;
  /// Searches until the bounds meet, however long that takes.
  bool exact = false;

  Description describe();
  Plan plan(const Request& request) const;
};

/// `color`, an int64_t from 0, which no neighbour has. Figure: `colors`.
struct Color {
  Description describe();
  Plan plan(const Request& request) const;
};

}  // namespace weft
