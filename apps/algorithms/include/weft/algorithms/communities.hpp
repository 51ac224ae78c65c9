// Communities of high modularity. docs/communities.md has the definitions.
#pragma once

#include "weft/plan.hpp"

namespace weft {

/// `community`: its smallest vertex, ignoring direction. Each community is connected. Figures:
/// `modularity`, `communities`, `largest`.
struct Leiden {
  /// A higher one gives smaller communities.
  double resolution = 1;
  /// Edges count by their weights.
  bool weighted = false;

  Description describe();
  Plan plan(const Request& request) const;
};

/// The same, by contracting whole communities.
struct Louvain {
  double resolution = 1;
  bool weighted = false;

  Description describe();
  Plan plan(const Request& request) const;
};

}  // namespace weft
