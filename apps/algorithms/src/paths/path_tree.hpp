#pragma once

#include "weft/plan.hpp"

namespace weft::algorithms {

/// A shortest path to each vertex within reach, found from the final distances. It depends only on
/// the graph's ids, edges and weights.
class PathTree {
 public:
  static constexpr LocalId none{UINT32_MAX};

  /// Collective. `distances` is beside the replicas, and right for the masters.
  PathTree(const DistributedGraph& graph, const VertexOption& source, Array<double> distances);

  /// The replica before a master on its path. A source has `none`, as has a vertex out of reach.
  LocalId previous(LocalId master) const { return previous_[raw(master)]; }
  /// Collective. For each master within reach, the id of the source at which its path starts.
  Array<std::uint64_t> origins() const;
  /// Collective. This worker's masters on the path to a vertex, each with the hops that are left.
  DistributedGraph::Mail<std::uint64_t> path_to(const VertexOption& target) const;

 private:
  bool is_reached(LocalId master) const;
  bool lacks_previous(LocalId master) const;
  LocalId nearer_neighbor(LocalId master, bool rows_follow_ids) const;
  void cross_flat_edges();
  void name_local_tops(Array<std::uint64_t>& tops) const;

  const DistributedGraph& graph_;
  const VertexOption& source_;
  Array<double> distances_;
  Array<LocalId> previous_;
};

}  // namespace weft::algorithms
