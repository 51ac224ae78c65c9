#pragma once

#include <vector>

#include "weft/core/executor.hpp"
#include "weft/engines/detail/gas_kernel.hpp"

namespace weft {

/// A shard's edges of one direction, laid out as tile_block.hpp describes.
struct Tiles {
  /// The vertex in each slot. One that no row reads has none.
  Array<LocalId> sources;
  /// They cover all local ids, and none holds both masters and mirrors.
  std::vector<detail::TileBlock> blocks;
};

/// Blocks.
Tiles build_tiles(Executor& executor, const LocalGraph& graph, Edges edges);

}  // namespace weft
