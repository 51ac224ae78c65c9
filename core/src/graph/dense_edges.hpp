#pragma once

#include <algorithm>
#include <cstdint>

#include "graph/edge_list.hpp"

namespace weft {

/// One worker's edges, between positions in the list of the vertices that they touch.
struct DenseEdges {
  /// Ascending.
  Array<std::uint64_t> ids;
  /// Beside `ids`: the edge ends here, as the census counts them.
  Array<std::uint32_t> ends;
  /// In the chunks and the order in which they came. Only `low` is needed for an end.
  EdgeList edges;
};

/// Sums counts of ends, up to the type's maximum.
inline void add_saturating(std::uint32_t& sum, std::uint32_t more) {
  sum += std::min(more, UINT32_MAX - sum);
}

/// Blocks. Replaces each end `i`, which must fit 32 bits, by `labels[i]`.
void relabel(Executor& executor, EdgeList& edges, const Array<std::uint32_t>& labels);

/// Blocks. `lone` is as for the census.
DenseEdges make_dense(Executor& executor, EdgeList edges, const Array<std::uint64_t>& lone = {});

/// Blocks. The same for a copy without the weights.
DenseEdges dense_copy(Executor& executor, const EdgeList& edges,
                      const Array<std::uint64_t>& lone = {});

}  // namespace weft
