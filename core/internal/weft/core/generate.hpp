// Synthetic graphs. Each is a function of its parameters and the seed.
#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "weft/core/runtime.hpp"

namespace weft {

using EdgeSink = FunctionRef<void(std::uint64_t source, std::uint64_t target)>;

/// A graph in pieces, which can be made in any order and at the same time.
struct Generator {
  std::uint64_t pieces = 0;
  std::function<void(std::uint64_t piece, EdgeSink sink)> make;
};

/// Graph500's Kronecker graph: `edge_factor << scale` edges, loops and repeats included, over ids
/// below `1 << scale` that are scrambled so as to say nothing of degree.
Generator kronecker_graph(unsigned scale, unsigned edge_factor, Random random);

/// The PowerGraph paper's synthetic graph: out-degrees follow Zipf's law with exponent `alpha`,
/// and in-degrees are nearly equal. No loops and no repeats.
Generator power_law_graph(std::uint64_t vertices, double alpha, Random random);

/// A cube of `side` vertices an edge, each joined to its neighbours along the axes, each edge once.
Generator mesh_graph(std::uint64_t side);

/// Blocks. Appends a line per edge, `separator` between its ids, and returns their count.
std::uint64_t write_edges(Executor& executor, const Generator& generator, char separator,
                          Replacement& file);

}  // namespace weft
