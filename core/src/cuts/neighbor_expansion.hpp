#pragma once

#include <cstdint>

#include "cuts/pair_graph.hpp"

namespace weft {

/// Blocks. The part of each pair, by neighbour expansion (NE). It needs the whole graph.
Array<std::uint32_t> expand_neighbors(Runtime& runtime, const PairGraph& graph,
                                      std::uint32_t parts);

}  // namespace weft
