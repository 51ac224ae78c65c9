// Searches for programs of steps. All are collective, and give a distance for each replica, of
// which only the masters' are final. Sources are masters, each listed once.
#pragma once

#include <vector>

#include "paths/plain_distances.hpp"
#include "weft/plan.hpp"

namespace weft::algorithms {

inline Option source_option(VertexOption& source) {
  return {.flag = "--source", .field = &source, .help = "Where the paths start", .repeats = true};
}

/// Not collective. This worker's masters for which `holds(LocalId)` is true, ascending.
template <class Holds>
std::vector<LocalId> masters_where(const DistributedGraph& graph, const Holds& holds) {
  std::vector<LocalId> masters;
  graph.worker().executor().run(graph.masters(), [&] {
    for (std::uint32_t v = 0; v < graph.masters(); ++v) {
      if (holds(LocalId{v})) masters.push_back(LocalId{v});
    }
  });
  return masters;
}

/// Not collective. Calls `visit(LocalId)` for each master in parallel, for work that reads no
/// edges.
template <class Visit>
void for_each_master(const DistributedGraph& graph, const Visit& visit) {
  graph.worker().executor().for_ranges(graph.masters(), 16384, 2,
                                       [&](std::size_t v, std::size_t end) {
                                         for (; v < end; ++v)
                                           visit(LocalId{static_cast<std::uint32_t>(v)});
                                       });
}

/// Not collective. This worker's masters among the option's vertices.
std::vector<LocalId> masters_named(const DistributedGraph& graph, const VertexOption& option);

/// Not collective. 0 at the sources, and infinity elsewhere.
Array<double> distances_at_start(const DistributedGraph& graph, std::span<const LocalId> sources);

/// Along out-edges, by the graph's weights. Unless it is `weighted`, those must all be 1.
Array<double> search_from(const DistributedGraph& graph, std::vector<LocalId> sources,
                          bool weighted);

/// In hops. A vertex beyond `most_hops` stays at infinity.
Array<double> search_by_levels(const DistributedGraph& graph, std::vector<LocalId> sources,
                               Edges along, std::uint64_t most_hops = UINT64_MAX);

}  // namespace weft::algorithms
