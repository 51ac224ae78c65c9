// For each replica, the list of this worker's masters that are its neighbours. Two vertices have a
// common neighbour for each list that holds both.
#pragma once

#include <span>

#include "weft/steps.hpp"

namespace weft::algorithms::similarity {

/// Calls `visit(neighbor)` once for each neighbour of a master, other than itself.
template <class Visit>
void for_distinct_neighbors(const DistributedGraph& graph, LocalId master, const Visit& visit) {
  LocalId last = master;
  for (const LocalId other : graph.targets(master)) {
    if (other != master && other != std::exchange(last, other)) visit(other);
  }
}

/// A master's **rank** is its place here by degree, and then by id.
struct OverlapIndex {
  /// Collective. A replica with more than `max_degree` neighbours gets an empty list.
  OverlapIndex(const DistributedGraph& graph, std::uint32_t max_degree);

  /// Ranks, ascending.
  std::span<const std::uint32_t> list(LocalId replica) const {
    return {ranks.data() + firsts[raw(replica)], ranks.data() + firsts[raw(replica) + 1]};
  }
  /// Whether it can be a common neighbour.
  bool is_listed(LocalId replica) const {
    return degrees[raw(replica)] > 1 && degrees[raw(replica)] <= most_listed;
  }

  std::uint32_t most_listed;
  /// For each replica: its distinct neighbours in the whole graph.
  Array<std::uint32_t> degrees;
  Array<std::uint32_t> degrees_by_rank;
  Array<std::uint64_t> ids_by_rank;
  Array<std::uint64_t> firsts;
  Array<std::uint32_t> ranks;
};

}  // namespace weft::algorithms::similarity
