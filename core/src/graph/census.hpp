#pragma once

#include <cstdint>

#include "graph/edge_list.hpp"
#include "weft/core/detail/ids.hpp"

namespace weft {

/// A vertex that this worker's edges touch, or a lone one that it holds.
struct SeenVertex {
  GlobalId id;
  /// What stands for it in the edges.
  std::uint32_t number;
  /// The edge ends here that are this vertex, repeats included, up to the type's maximum.
  std::uint32_t ends;
};

struct Census {
  /// By id.
  Array<SeenVertex> vertices;
  /// Above every number, and small enough for a table indexed by number.
  std::size_t number_bound = 0;
  /// Beside `vertices`, where the cut settles the masters: 1 for those that are this worker's.
  /// Empty if any replica will do.
  Array<std::uint8_t> mastered;
};

/// Blocks. Where ids are too large or too sparse to index a table, it rewrites the edges with
/// dense numbers. `lone` are further vertices, ascending, that no edge touches.
Census take_census(Executor& executor, EdgeList& edges, const Array<std::uint64_t>& lone = {});

}  // namespace weft
