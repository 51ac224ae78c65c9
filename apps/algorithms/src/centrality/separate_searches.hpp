// A search of its own for each source of a batch, one to a task. This serves weights, deep graphs
// such as road maps, and counts of paths that no double holds.
#pragma once

#include "centrality/hop_search.hpp"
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

  /// Takes the terms of consecutive masters, as `SingleSearch::term` gives them for one source.
  using Add = FunctionRef<void(std::uint32_t first_master, std::span<const double> terms)>;

  /// Collective. Tasks call `add`, for each master in the order of the lanes.
  void run(const Batch& batch, Add add);
  /// About what a lane takes for each replica.
  std::uint64_t bytes_per_lane() const;

 private:
  template <class Search>
  void run_alone(const Batch& batch, std::vector<Search>& searches, Add add) const;
  /// Collective.
  void find_distances(std::span<SingleSearch> searches) const;
  void find_dependencies(std::span<SingleSearch> searches) const;

  const DistributedGraph& graph_;
  bool weighted_;
  WeightRange weights_;
  bool finds_dependencies_;
  std::vector<SingleSearch> searches_;
  std::vector<HopSearch> hop_searches_;
};

}  // namespace weft::algorithms::centrality
