// Which vertices are alike. docs/similarity.md has the definitions.
#pragma once

#include <cstdint>
#include <string>

#include "weft/plan.hpp"

namespace weft {

/// For each vertex, the others that are most like it by their common neighbours, ignoring
/// direction. Columns: `vertex`, `other`, `score` (a float). Figure: `pairs`.
struct Similar {
  /// "jaccard", "cosine" or "adamic-adar".
  std::string measure = "jaccard";
  /// Rows for each vertex, at most.
  std::uint32_t top = 10;
  /// Unless it is 0, a vertex with more neighbours than this counts as nobody's common neighbour.
  std::uint32_t max_degree = 0;

  Description describe();
  Plan plan(const Request& request) const;
};

/// node2vec's random walks. Column: `walk`, a text of names with spaces between them. Figures:
/// `walks`, `steps`, `dead_ends`.
struct Walks {
  /// The vertices of a walk, with its start.
  std::uint32_t length = 80;
  /// From each vertex.
  std::uint32_t walks = 10;
  /// The weight of a step back is divided by this.
  double p = 1;
  /// The same for a step to a vertex that has no edge to the one before.
  double q = 1;
  /// Edges are followed in proportion to their weights.
  bool weighted = false;

  Description describe();
  Plan plan(const Request& request) const;
};

/// `vector`, of `dimension` floats, by FastRP. Figure: `zero_vectors`.
struct Embed {
  std::uint32_t dimension = 128;
  /// The weights of what lies one step away, two steps, and so on, with commas between them.
  std::string iteration_weights = "0,1,1";
  /// The weight of the vertex's own random vector.
  double self_weight = 0;
  /// Each random vector is scaled by its vertex's degree to this power.
  double normalization = 0;
  /// Neighbours count in proportion to the weights of their edges.
  bool weighted = false;

  Description describe();
  Plan plan(const Request& request) const;
};

}  // namespace weft
