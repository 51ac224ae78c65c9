#pragma once

#include <cstdint>
#include <span>

#include "cuts/pair_graph.hpp"

namespace weft {

/// Improves a vertex cut of the whole graph. Where a vertex has few pairs in a part, and other
/// parts with room hold both ends of each, they move there and the replica goes. Tasks may call it.
void drop_replicas(const PairGraph& graph, std::uint32_t parts,
                   std::span<std::uint32_t> part_of_pair);

}  // namespace weft
