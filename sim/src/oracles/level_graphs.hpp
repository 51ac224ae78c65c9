// Each level is kept exactly if one graph, made from the dependencies, has no cycle.
#pragma once

#include "oracles/dependencies.hpp"

namespace weft::sim {

/// For snapshot isolation. Update u starts at node 2u, and commits at 2u + 1. An anti-dependency
/// leads from a start to a commit, and any other from a commit to a start. So no cycle has two
/// adjacent anti-dependencies, and an order of the nodes is a run that explains the history.
ArcGraph start_commit_graph(const Dependencies& dependencies, const ArcGraph& graph);
/// The cycle of dependencies within a shortest cycle through some node of that graph.
Cycle explain_start_commit_cycle(const Dependencies& dependencies,
                                 std::span<const std::uint32_t> nodes);

/// For strict serializability: the dependencies, and a chain of further nodes, one for each end of
/// an update, by which an update reaches all that began after it ended.
ArcGraph real_time_graph(const History& history, const ArcGraph& graph);

}  // namespace weft::sim
