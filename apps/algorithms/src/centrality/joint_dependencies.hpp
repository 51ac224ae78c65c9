#pragma once

#include "centrality/sources.hpp"

namespace weft::algorithms::centrality {

/// Brandes's dependencies of a whole batch of sources, without weights.
class JointDependencies {
 public:
  /// Collective. Tasks call `add(master, dependency)`, never at once for one master. Returns false,
  /// with nothing added, if the joint search gives up or a count of paths is too large for a
  /// double.
  bool find(const DistributedGraph& graph, const Batch& batch, std::uint64_t all_arcs,
            FunctionRef<void(LocalId, double)> add);

 private:
  /// For each replica and lane. It is kept only to save the cost of fresh memory.
  Array<double> numbers_;
};

}  // namespace weft::algorithms::centrality
