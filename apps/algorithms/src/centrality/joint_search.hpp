// Breadth-first search from a whole batch of sources, with a bit for each (Then et al., "The More
// the Merrier"). In a graph of small diameter most sources reach a vertex in the same few levels,
// so one look at an edge serves many of them.
#pragma once

#include "centrality/sources.hpp"

namespace weft::algorithms::centrality {

/// A bit for each lane.
using Lanes = std::uint64_t;
/// The masters that are at one distance from some sources, each once, with those sources.
using Level = DistributedGraph::Mail<Lanes>;

/// The size of a level, over all workers.
struct LevelSize {
  std::uint64_t visits = 0;
  /// Of a vertex and a source.
  std::uint64_t pairs = 0;
  std::uint64_t arcs = 0;
  /// The sources whose searches go on.
  Lanes lanes = 0;
};

/// Collective. Calls `take` with each level in turn, from that of the sources. Gives up, and
/// returns false, if the graph turns out so deep that the searches share little.
bool search_jointly(const DistributedGraph& graph, const Batch& batch, std::uint64_t all_arcs,
                    FunctionRef<void(const Level&, const LevelSize&)> take);

}  // namespace weft::algorithms::centrality
