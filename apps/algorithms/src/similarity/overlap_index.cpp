// Appends the masters to their neighbours' lists in order of rank, so no list needs sorting.
#include "similarity/overlap_index.hpp"

#include <numeric>

#include "similarity/batches.hpp"

namespace weft::algorithms::similarity {

OverlapIndex::OverlapIndex(const DistributedGraph& graph, std::uint32_t max_degree)
    : most_listed(max_degree), degrees(graph.size()) {
  graph.for_each(1, [&](LocalId v) {
    std::uint32_t degree = 0;
    for_distinct_neighbors(graph, v, [&](LocalId /*other*/) { ++degree; });
    degrees[raw(v)] = degree;
  });
  graph.share(degrees);
  graph.worker().executor().run(20 * Work{graph.size()} + 5 * graph.arcs(), [&] {
    Array<LocalId> masters = replicas_by_id(graph, graph.masters());
    radix_sort(masters, [&](LocalId v) { return degrees[raw(v)]; });
    degrees_by_rank.resize(masters.size());
    ids_by_rank.resize(masters.size());
    // While the lists fill, each entry of `firsts` is the end of the list before.
    firsts.assign(graph.size() + std::size_t{2}, 0);
    for (std::uint32_t v = 0; v < graph.masters(); ++v) {
      for_distinct_neighbors(graph, LocalId{v}, [&](LocalId other) {
        if (is_listed(other)) ++firsts[raw(other) + std::size_t{2}];
      });
    }
    std::partial_sum(firsts.begin(), firsts.end(), firsts.begin());
    ranks.resize(firsts.back());
    for (std::uint32_t rank = 0; rank < masters.size(); ++rank) {
      degrees_by_rank[rank] = degrees[raw(masters[rank])];
      ids_by_rank[rank] = graph.id(masters[rank]);
      for_distinct_neighbors(graph, masters[rank], [&](LocalId other) {
        if (is_listed(other)) ranks[firsts[raw(other) + std::size_t{1}]++] = rank;
      });
    }
  });
}

}  // namespace weft::algorithms::similarity
