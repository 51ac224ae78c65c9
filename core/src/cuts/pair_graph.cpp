#include "cuts/pair_graph.hpp"

#include <algorithm>
#include <bit>

#include "graph/dense_edges.hpp"
#include "weft/core/check.hpp"
#include "weft/core/radix_sort.hpp"

namespace weft {
namespace {

struct PairRow {
  std::uint32_t low;
  std::uint32_t high;
  /// Its place among the rows, above a bit that is set if it leads from `high` to `low`.
  std::uint32_t place_and_way;
};

Array<PairRow> sorted_rows(EdgeList edges, std::size_t vertices) {
  Array<PairRow> rows;
  rows.reserve(count_edges(edges));
  for (EdgeChunk& chunk : edges) {
    for (const auto [source, target] : chunk.low) {
      rows.push_back({std::min(source, target), std::max(source, target),
                      static_cast<std::uint32_t>(2 * rows.size() + (source > target ? 1 : 0))});
    }
    chunk = {};
  }
  const auto bits = std::bit_width(vertices);
  radix_sort(rows, [&](const PairRow& row) { return std::uint64_t{row.low} << bits | row.high; });
  return rows;
}

}  // namespace

PairGraph find_pairs(Executor& executor, const EdgeList& edges, const LoadOptions& options) {
  const std::uint64_t count = count_edges(edges);
  check(count >> 31 == 0, "a loader has fewer than 2^31 rows");
  DenseEdges dense = dense_copy(executor, edges);
  PairGraph graph{std::move(dense.ids), {}, 0, Array<std::uint32_t>(count)};
  executor.run(30 * count, [&] {
    const Array<PairRow> rows = sorted_rows(std::move(dense.edges), graph.ids.size());
    graph.pairs.reserve(rows.size());
    for (std::size_t first = 0, last = 0; first < rows.size(); first = last) {
      Pair pair{rows[first].low, rows[first].high, 1};
      unsigned ways = 0;
      for (; last < rows.size() && rows[last].low == pair.low && rows[last].high == pair.high;
           ++last) {
        ways |= 1U << (rows[last].place_and_way % 2);
        graph.pair_of_row[rows[last].place_and_way / 2] =
            static_cast<std::uint32_t>(graph.pairs.size());
      }
      if (options.directed && ways == 3) pair.weight = 2;
      if (options.keep_duplicates) pair.weight = static_cast<std::uint32_t>(last - first);
      if (pair.low == pair.high && !options.keep_self_loops) pair.weight = 0;
      graph.edges += pair.weight;
      graph.pairs.push_back(pair);
    }
  });
  return graph;
}

}  // namespace weft
