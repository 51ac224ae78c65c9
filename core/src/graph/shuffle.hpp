#pragma once

#include "graph/edge_list.hpp"
#include "weft/core/load.hpp"

namespace weft {

/// Collective; blocks. Sends each edge where the cut puts it, a chunk a round, and returns those
/// received.
EdgeList shuffle_edges(Messenger& messenger, EdgeList edges, const LoadOptions& options);

}  // namespace weft
