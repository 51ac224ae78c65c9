#pragma once

#include <cstdint>

#include "atoms/atom.hpp"
#include "graph/build_rows.hpp"
#include "weft/core/detail/vertex_set.hpp"

namespace weft {

/// The rows of an atom of an edge cut, as one shard needs them.
struct SiftedRows {
  struct Lengths {
    std::uint32_t in;
    std::uint32_t out;
  };

  Array<std::uint32_t> serials;
  Array<Lengths> lengths;
  /// Serials: of each row in turn, those of its `in` side and then of its `out` side, ascending.
  Array<std::uint32_t> neighbors;
  /// Beside `neighbors`, or empty if all are 1.
  Array<double> weights;
  EdgeCounts counts;
};

/// Merges repeats and drops loops as the options say. `own` holds the serials of the worker's
/// masters, or is null if that is all of them. For a vertex cut, an edge to another worker's vertex
/// stays only where its arc is the primary one, and unless `own` is null the neighbours that stay
/// are added to `seen`. Tasks may call it.
SiftedRows sift(AtomRows rows, const LoadOptions& options, const VertexSet* own, VertexSet& seen);

}  // namespace weft
