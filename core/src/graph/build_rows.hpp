#pragma once

#include <cstdint>

#include "graph/edge_list.hpp"
#include "graph/placement.hpp"
#include "weft/core/load.hpp"

namespace weft {

struct SortedEdges {
  /// By target.
  Adjacency rows;
  /// An edge counts once for each of its ends that is a master here, in an edge cut, and twice in a
  /// vertex cut. Either way, each counts twice over all workers.
  std::uint64_t kept_ends = 0;
  std::uint64_t merged_ends = 0;
  std::uint64_t loops = 0;
};

/// Blocks. Sorts the edges into rows of local ids, merging repeats and dropping loops unless the
/// options keep them.
SortedEdges build_rows(Executor& executor, EdgeList edges, const Placement& placement,
                       const LoadOptions& options);

/// Blocks. The same edges from their other ends.
Adjacency transpose(Executor& executor, const Adjacency& rows);

}  // namespace weft
