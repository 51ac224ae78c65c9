// One search from the vertex of highest degree finds what is usually most of the graph. Each worker
// joins the rest in disjoint sets, and these take the smallest id that their ghosts hear of.
#include "paths/component_groups.hpp"

#include <algorithm>

#include "groups/union_find.hpp"
#include "paths/search.hpp"

namespace weft::algorithms {
namespace {

/// Collective. For each master, the id of one vertex that stands for its component.
Array<std::uint64_t> component_keys(const DistributedGraph& graph, bool weighted) {
  const Worker& worker = graph.worker();
  const auto claim = [&](LocalId v) { return hub_claim(graph, v); };
  const std::uint64_t hub =
      ~graph.reduce(1, HubClaim{}, claim, [](HubClaim a, HubClaim b) { return std::max(a, b); })
           .second;
  std::vector<LocalId> start = masters_where(graph, [&](LocalId v) { return graph.id(v) == hub; });
  const Array<double> hops = weighted ? search_by_levels(graph, std::move(start), Edges::out)
                                      : search_from(graph, std::move(start), false);
  const std::vector<LocalId> rest =
      masters_where(graph, [&](LocalId v) { return hops[raw(v)] == infinity; });

  UnionFind sets(graph.size());
  // Those of the sets' roots count.
  Array<std::uint64_t> labels(graph.size());
  worker.executor().for_ranges(graph.size(), 65536, 2, [&](std::size_t v, std::size_t end) {
    for (; v < end; ++v) {
      const LocalId replica{static_cast<std::uint32_t>(v)};
      sets.plant(replica, replica);
      labels[v] = graph.id(replica);
    }
  });
  graph.for_each(1, [&](LocalId v) {
    if (hops[raw(v)] < infinity) return;
    for (const LocalId other : graph.targets(v)) sets.join(v, other);
  });
  const auto label_of = [&](LocalId v) -> std::uint64_t& { return labels[raw(sets.root(v))]; };
  // What each master has told its ghosts, which at first know its id.
  std::vector<std::uint64_t> told(rest.size());
  DistributedGraph::Mail<std::uint64_t> news;
  worker.executor().run(4 * rest.size(), [&] {
    for (std::size_t i = 0; i < rest.size(); ++i) {
      told[i] = graph.id(rest[i]);
      label_of(rest[i]) = std::min(label_of(rest[i]), told[i]);
    }
    for (std::uint32_t v = graph.masters(); v < graph.size(); ++v)
      news.emplace_back(LocalId{v}, graph.id(LocalId{v}));
  });
  while (worker.all_reduce(news.size(), std::plus()) > 0) {
    worker.executor().run(4 * (news.size() + rest.size()), [&] {
      for (const auto& [ghost, label] : news) label_of(ghost) = std::min(label_of(ghost), label);
      news.clear();
      for (std::size_t i = 0; i < rest.size(); ++i) {
        if (label_of(rest[i]) < told[i]) news.emplace_back(rest[i], told[i] = label_of(rest[i]));
      }
    });
    news = graph.send_to_ghosts(news);
  }
  Array<std::uint64_t> keys(graph.masters());
  for_each_master(graph,
                  [&](LocalId v) { keys[raw(v)] = hops[raw(v)] < infinity ? hub : label_of(v); });
  return keys;
}

}  // namespace

Groups group_by_component(const DistributedGraph& graph, bool weighted) {
  return {graph.worker(), component_keys(graph, weighted)};
}

}  // namespace weft::algorithms
