#pragma once

#include "weft/core/shard.hpp"
#include "weft/engines/snapshot_files.hpp"

namespace weft {

/// Collective; blocks. It covers the ids, names, edges, weights and direction of the whole graph,
/// and depends on neither the workers nor the cut. Snapshots store it, so it must never change.
GraphPrint print_of(Messenger& messenger, const Shard& shard, bool is_edge_cut);

}  // namespace weft
