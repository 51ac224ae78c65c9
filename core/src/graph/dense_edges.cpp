#include "graph/dense_edges.hpp"

#include "graph/census.hpp"

namespace weft {

void relabel(Executor& executor, EdgeList& edges, const Array<std::uint32_t>& labels) {
  executor.parallel_for(
      edges.size(), [&](std::size_t i) { return 4 * edges[i].size(); },
      [&](std::size_t i) {
        for (EdgeEnds& edge : edges[i].low) edge = {labels[edge.source], labels[edge.target]};
      });
}

DenseEdges make_dense(Executor& executor, EdgeList edges, const Array<std::uint64_t>& lone) {
  const Census census = take_census(executor, edges, lone);
  const std::size_t count = census.vertices.size();
  DenseEdges dense{Array<std::uint64_t>(count), Array<std::uint32_t>(count), std::move(edges)};
  Array<std::uint32_t> positions(census.number_bound);
  executor.for_ranges(count, 65536, 4, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const SeenVertex& seen = census.vertices[i];
      dense.ids[i] = raw(seen.id);
      dense.ends[i] = seen.ends;
      positions[seen.number] = static_cast<std::uint32_t>(i);
    }
  });
  relabel(executor, dense.edges, positions);
  return dense;
}

DenseEdges dense_copy(Executor& executor, const EdgeList& edges, const Array<std::uint64_t>& lone) {
  EdgeList copy(edges.size());
  executor.parallel_for(
      edges.size(), [&](std::size_t i) { return Work{edges[i].size()}; },
      [&](std::size_t i) { copy[i] = {edges[i].low, edges[i].high, {}}; });
  return make_dense(executor, std::move(copy), lone);
}

}  // namespace weft
