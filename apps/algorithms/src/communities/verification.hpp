#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "weft/plan.hpp"

namespace weft::algorithms::communities {

/// What is wrong with the communities of a graph's vertices and their modularity, or nothing.
std::string find_flaw(const WholeGraph& graph, std::span<const std::uint64_t> communities,
                      double resolution, double modularity);

}  // namespace weft::algorithms::communities
