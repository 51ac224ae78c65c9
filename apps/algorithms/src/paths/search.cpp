// Each worker lowers its distances as far as its own edges can, by delta-stepping, and then offers
// those of its ghosts to their masters. It ends when no offer is taken.
#include "paths/search.hpp"

#include <algorithm>

#include "paths/delta_stepping.hpp"
#include "paths/step_distances.hpp"

namespace weft::algorithms {

std::vector<LocalId> masters_named(const DistributedGraph& graph, const VertexOption& option) {
  return masters_where(graph, [&](LocalId v) { return option.contains(graph.id(v)); });
}

Array<double> distances_at_start(const DistributedGraph& graph, std::span<const LocalId> sources) {
  Array<double> distances(graph.size());
  Executor& executor = graph.worker().executor();
  executor.for_ranges(distances.size(), 1 << 18, 1, [&](std::size_t begin, std::size_t end) {
    std::fill(distances.data() + begin, distances.data() + end, infinity);
  });
  executor.run(sources.size(), [&] {
    for (const LocalId source : sources) distances[raw(source)] = 0;
  });
  return distances;
}

Array<double> search_from(const DistributedGraph& graph, std::vector<LocalId> sources,
                          bool weighted) {
  // A sparser graph has many small levels, and little to gain from pulling them.
  constexpr std::uint64_t least_degree_for_levels = 8;
  const Worker& worker = graph.worker();
  if (!weighted &&
      worker.all_reduce(graph.arcs(), std::plus()) > least_degree_for_levels * graph.vertex_count())
    return search_by_levels(graph, std::move(sources), Edges::out);

  Array<double> distances = distances_at_start(graph, sources);
  StepDistances shard(graph, distances);
  shard.active = std::move(sources);
  DeltaStepping relax;
  do {
    if (!shard.active.empty()) relax(shard);
    shard.active.clear();
    const DistributedGraph::Mail<double> offers = graph.send(shard.take_offers());
    worker.executor().run(8 * offers.size(), [&] {
      for (const auto& [master, distance] : offers) {
        if (distance >= shard.value(master)) continue;
        shard.value(master) = distance;
        shard.active.push_back(master);
      }
      std::ranges::sort(shard.active);
      shard.active.erase(std::ranges::unique(shard.active).begin(), shard.active.end());
    });
  } while (worker.all_reduce(shard.active_count(), std::plus()) > 0);
  return distances;
}

}  // namespace weft::algorithms
