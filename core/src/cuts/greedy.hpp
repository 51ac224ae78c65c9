#pragma once

#include <cstdint>

#include "cuts/pair_graph.hpp"

namespace weft {

/// Collective; blocks. The part of each of this worker's pairs, by the cut `oblivious`,
/// `coordinated` or `hdrf`. Only the first `loaders` workers have any.
Array<std::uint32_t> cut_greedily(Messenger& messenger, const PairGraph& graph, Cut cut,
                                  std::uint32_t parts, std::uint32_t loaders);

}  // namespace weft
