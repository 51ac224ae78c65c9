#pragma once

#include "weft/plan.hpp"

namespace weft::algorithms {

/// A bound from below, in hops, over at most 8 components.
Plan plan_diameter_on_disk(const Request& request);

}  // namespace weft::algorithms
