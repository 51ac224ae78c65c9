// Spanning forests. docs/spanning-forest.md has the definition.
#pragma once

#include "weft/plan.hpp"

namespace weft {

/// The lightest edges that keep each component connected, ignoring direction. Columns: `source`,
/// `target`, `weight` (a double). Figures: `weight`, `edges`, `trees`.
struct SpanningForest {
  Description describe();
  Plan plan(const Request& request) const;
};

}  // namespace weft
