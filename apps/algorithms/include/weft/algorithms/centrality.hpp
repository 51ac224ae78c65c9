// Centralities, as NetworkX defines and normalises them by default. Each gives a row for every
// vertex. docs/centrality.md has the definitions.
#pragma once

#include <cstdint>

#include "weft/plan.hpp"

namespace weft {

/// `betweenness`, a double: the share of the shortest paths between two other vertices that pass
/// through it, averaged over all pairs.
struct Betweenness {
  /// Estimates it from so many sources, drawn from the seed. 0 takes all, and is exact.
  std::uint64_t samples = 0;
  /// Weights are lengths.
  bool weighted = false;
  /// The sources that are searched at once, up to 64. 0 takes as many as suit the graph's size.
  std::uint32_t batch = 0;

  Description describe();
  Plan plan(const Request& request) const;
};

/// `closeness`, a double: the share of the others that reach it, over their mean distance to it.
/// The options are those of Betweenness.
struct Closeness {
  std::uint64_t samples = 0;
  bool weighted = false;
  std::uint32_t batch = 0;

  Description describe();
  Plan plan(const Request& request) const;
};

/// `harmonic`, a double: the sum of the reciprocals of the distances to it. The same options.
struct Harmonic {
  std::uint64_t samples = 0;
  bool weighted = false;
  std::uint32_t batch = 0;

  Description describe();
  Plan plan(const Request& request) const;
};

/// `eigenvector`, a double: in proportion to the sum of those of the vertices that link to it. The
/// squares add up to 1. Figures: `eigenvalue`, `converged`.
struct Eigenvector {
  /// Weights are strengths.
  bool weighted = false;
  /// Of the residual, as a share of the eigenvalue.
  double tolerance = 1e-8;

  Description describe();
  Plan plan(const Request& request) const;
};

/// `katz`, a double: the walks that end at it, each discounted by `alpha` for each of its edges.
/// The squares add up to 1. Figure: `converged`.
struct Katz {
  double alpha = 0.1;
  bool weighted = false;
  /// The largest share of any vertex's sum that may be left out.
  double tolerance = 1e-6;

  Description describe();
  Plan plan(const Request& request) const;
};

/// `hub` and `authority`, doubles that each add up to 1: a good hub links to good authorities.
/// Figure: `converged`. The options are those of Eigenvector.
struct Hits {
  bool weighted = false;
  double tolerance = 1e-8;

  Description describe();
  Plan plan(const Request& request) const;
};

/// `in_degree` and `out_degree`, each a uint64_t. Without direction, both are the degree.
struct Degree {
  Description describe();
  Plan plan(const Request& request) const;
};

}  // namespace weft
