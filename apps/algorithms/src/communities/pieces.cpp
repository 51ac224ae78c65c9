// Splits communities into connected pieces. Each worker joins what its own edges connect, and then
// the least key of each piece spreads through the ghosts.
#include "communities/level.hpp"
#include "groups/union_find.hpp"

namespace weft::algorithms::communities {
namespace {

/// Blocks. For each replica, the lowest that this worker's edges join it to within its community.
Array<std::uint32_t> local_roots(const DistributedGraph& graph,
                                 const Array<std::uint32_t>& labels) {
  Executor& executor = graph.worker().executor();
  UnionFind pieces(graph.size());
  executor.for_ranges(graph.size(), 1 << 16, 1, [&](std::size_t begin, std::size_t end) {
    for (auto v = static_cast<std::uint32_t>(begin); v < end; ++v)
      pieces.plant(LocalId{v}, LocalId{v});
  });
  graph.for_each(2, [&](LocalId v) {
    for (const LocalId other : graph.targets(v)) {
      const bool is_mine = other < v || !graph.is_master(other);
      if (is_mine && labels[raw(other)] == labels[raw(v)]) pieces.join(v, other);
    }
  });
  Array<std::uint32_t> roots(graph.size());
  executor.for_ranges(graph.size(), 1 << 16, 2, [&](std::size_t begin, std::size_t end) {
    for (auto v = static_cast<std::uint32_t>(begin); v < end; ++v)
      roots[v] = raw(pieces.root(LocalId{v}));
  });
  return roots;
}

}  // namespace

Array<Key> connected_pieces(const Level& level, const Partition& communities) {
  const DistributedGraph& graph = level.graph;
  const Worker& worker = graph.worker();
  const Array<std::uint32_t> roots = local_roots(graph, communities.labels);
  Array<Key> keys(graph.size());
  graph.for_each(
      1, [&](LocalId v) { keys[raw(v)] = Key{roots[raw(v)]} * worker.count() + worker.index(); });
  for (bool has_changed = level.is_spread; has_changed;) {
    graph.share(keys);
    has_changed = false;
    worker.executor().run(2 * Work{graph.size()}, [&] {
      for (std::uint32_t ghost = graph.masters(); ghost < graph.size(); ++ghost) {
        if (keys[ghost] >= keys[roots[ghost]]) continue;
        keys[roots[ghost]] = keys[ghost];
        has_changed = true;
      }
      for (std::uint32_t v = 0; v < graph.masters(); ++v) keys[v] = keys[roots[v]];
    });
    has_changed = worker.all_reduce(has_changed, std::logical_or());
  }
  keys.resize(graph.masters());
  return keys;
}

}  // namespace weft::algorithms::communities
