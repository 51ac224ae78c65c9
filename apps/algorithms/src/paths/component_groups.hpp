#pragma once

#include "weft/plan.hpp"

namespace weft::algorithms {

/// A degree and the complement of an id. The greatest in a component is that of its hub.
using HubClaim = std::pair<std::uint64_t, std::uint64_t>;

inline HubClaim hub_claim(const DistributedGraph& graph, LocalId master) {
  return {graph.targets(master).size(), ~graph.id(master)};
}

/// Collective. The masters of an undirected graph, grouped by component. Unless it is `weighted`,
/// its edges must weigh 1.
Groups group_by_component(const DistributedGraph& graph, bool weighted);

}  // namespace weft::algorithms
