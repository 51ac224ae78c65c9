// A search of its own for each source of a batch, one to a task. This serves weights, deep graphs
// such as road maps, and counts of paths that no double holds.
#pragma once

#include "centrality/single_search.hpp"
#include "centrality/sources.hpp"

namespace weft::algorithms::centrality {

class SeparateSearches {
 public:
  SeparateSearches(const DistributedGraph& graph, bool weighted, const WeightRange& weights,
                   bool finds_dependencies)
      : graph_(graph),
        weighted_(weighted),
        weights_(weights),
        finds_dependencies_(finds_dependencies) {}

  /// Collective. Calls `take` with finished searches, until it has had those of all lanes in order.
  void run(const Batch& batch, FunctionRef<void(std::span<const SingleSearch>)> take);

 private:
  /// Collective.
  void find_distances(std::span<SingleSearch> searches) const;
  void find_dependencies(std::span<SingleSearch> searches) const;

  const DistributedGraph& graph_;
  bool weighted_;
  WeightRange weights_;
  bool finds_dependencies_;
  std::vector<SingleSearch> searches_;
};

}  // namespace weft::algorithms::centrality
