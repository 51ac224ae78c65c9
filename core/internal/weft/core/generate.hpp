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

/// As many edges and ids, each end drawn uniformly.
Generator uniform_graph(unsigned scale, unsigned edge_factor, Random random);

/// The PowerGraph paper's synthetic graph: out-degrees follow Zipf's law with exponent `alpha`,
/// and in-degrees are nearly equal. No loops and no repeats.
Generator power_law_graph(std::uint64_t vertices, double alpha, Random random);

/// A cube of `side` vertices an edge, each joined to its neighbours along the axes, each edge once.
Generator mesh_graph(std::uint64_t side);

/// A square of `side` vertices an edge, numbered row by row, less a random quarter of the edges
/// between neighbours. Like a map of roads, it has three edges at a vertex, and long paths.
Generator road_graph(std::uint64_t side, Random random);

/// A table in pieces. `spell` appends the lines of one to `text`, and returns their count.
struct TableGenerator {
  std::uint64_t pieces = 0;
  std::function<std::uint64_t(std::uint64_t piece, char separator, std::string& text)> spell;
};

/// A line per edge. Unless `max_weight` is 0, it ends in a whole weight from 1 to that, which is
/// the same for all edges between two vertices.
TableGenerator edge_table(Generator graph, std::uint32_t max_weight = 0);

struct RatingsShape {
  std::uint32_t users = 10'000;
  std::uint32_t items = 2'000;
  /// Fewer are made if some user's share would be more than half the items.
  std::uint64_t ratings = 500'000;
  std::uint32_t rank = 10;
  double noise = 0.7;
};

/// Rows of user, item and half stars from 0.5 to 5, made of biases, factors and noise. Users'
/// counts are log-normal, items' follow a power law, and no pair comes twice.
TableGenerator ratings_table(const RatingsShape& shape, Random random);

struct CorpusShape {
  std::uint32_t documents = 2'000;
  std::uint32_t words = 5'000;
  std::uint64_t tokens = 400'000;
  std::uint32_t topics = 20;
};

/// Rows of document, word and count, by LDA's own process. Each topic follows Zipf's law over its
/// own order of the words.
TableGenerator corpus_table(const CorpusShape& shape, Random random);

/// Blocks. Appends the lines, and returns their count.
std::uint64_t write_generated(Executor& executor, const TableGenerator& generator, char separator,
                              Replacement& file);

}  // namespace weft
