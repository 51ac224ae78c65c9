// Programs that between them take every path through the engine.
#pragma once

#include <cstdint>
#include <optional>

#include "weft/apps/toolkit.hpp"

namespace weft::testing {

/// The toolkit's, for exactly `rounds` rounds, or else to `tolerance`.
Bound pagerank(std::optional<std::uint64_t> rounds, double tolerance = 1e-6, double damping = 0.85,
               bool normalized = true);

/// From the vertex with the lowest id, which it finds by an aggregator. It reads weights, and
/// scatters along out-edges.
Bound distances();

/// The size of each vertex's weak component. It floods sets of ids, so its values, sums and total
/// are containers.
Bound component_sizes();

/// Hops from the vertex with global id `source`, against the edges. It starts from that vertex
/// alone, and its gather can use tiles.
Bound hops_back_from(std::uint64_t source);

/// The sum of the weights of each vertex's out-edges.
Bound out_weights();

}  // namespace weft::testing
