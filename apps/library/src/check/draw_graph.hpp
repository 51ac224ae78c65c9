#pragma once

#include <cstdint>

#include "weft/apps/scenario.hpp"

namespace weft {

/// Gives the scenario a graph for its seed, within its limits, and says how that is loaded. The
/// graph has each vertex that the program's options name. Later attempts draw other graphs.
void draw_graph(Scenario& scenario, std::uint64_t attempt);
/// A triangle, or what the program draws by itself.
void take_tiny_graph(Scenario& scenario);

/// Throws InputError for limits that nothing can meet.
void check_limits(const CheckLimits& limits);

}  // namespace weft
