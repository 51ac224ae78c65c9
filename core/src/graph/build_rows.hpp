#pragma once

#include <cstdint>

#include "graph/edge_list.hpp"
#include "graph/placement.hpp"
#include "weft/core/load.hpp"

namespace weft {

struct SortedEdges {
  /// By target.
  Adjacency rows;
  std::uint64_t merged = 0;
  std::uint64_t loops = 0;
};

/// Blocks. Sorts the edges into rows of local ids, merging repeats and dropping loops unless the
/// options keep them.
SortedEdges build_rows(Executor& executor, EdgeList edges, const Placement& placement,
                       const LoadOptions& options);

/// Blocks. The same edges from their other ends.
Adjacency transpose(Executor& executor, const Adjacency& rows);

}  // namespace weft
