#pragma once

#include <cstdint>

#include "graph/census.hpp"
#include "weft/core/messenger.hpp"
#include "weft/core/shard.hpp"

namespace weft {

/// Below this degree, the order of the ids is worth more than that of the degrees: on roads and
/// meshes, it keeps neighbours close.
inline constexpr std::uint32_t least_ends_told_apart = 16;

/// What building the rows needs to know of the vertices.
struct Placement {
  /// By the number that stands for a vertex in the edges.
  Array<LocalId> local_ids;
  /// By local id: the vertex's edge ends on this worker.
  Array<std::uint32_t> ends;
  std::uint32_t masters = 0;
};

/// Collective; blocks. Chooses masters and local ids, and agrees on the replica groups. It fills
/// in the shard's `groups`, and the `ids` and `master_count` of its graph. Degrees up to
/// `least_ends` count as equal.
Placement place_vertices(Messenger& messenger, const Census& census, Shard& shard,
                         std::uint32_t least_ends = 0);

}  // namespace weft
