// Disjoint sets of vertices, over all workers.
#pragma once

#include <span>

#include "addresses.hpp"

namespace weft::algorithms::forests {

/// Each vertex has a parent, and a root is its own.
class Trees {
 public:
  /// Collective. Each vertex is a root.
  explicit Trees(const DistributedGraph& graph)
      : graph_(graph), self_(graph.worker().index()), parents_(addresses_of_replicas(graph)) {}

  /// After `flatten`, it is the root, for a ghost too.
  Address parent(LocalId replica) const { return parents_[raw(replica)]; }
  void set_parent(LocalId master, Address parent) { parents_[raw(master)] = parent; }
  Address address(LocalId master) const { return {self_, master}; }
  bool is_here(Address address) const { return address.worker == self_; }

  /// Collective. Beside `masters`: the parent of each one's parent.
  Array<Address> grandparents(std::span<const LocalId> masters) const;
  /// Collective. Makes each vertex a child of its root. `moved` are the masters whose parent was
  /// set since the last call.
  void flatten(std::span<const LocalId> moved);

 private:
  template <class MasterAt, class Take>
  void fetch_grandparents(std::size_t count, const MasterAt& master_at, const Take& take) const;
  /// The root, or the first ancestor on another worker. Tasks may call it at the same time.
  Address last_ancestor_here(LocalId master);

  const DistributedGraph& graph_;
  std::uint32_t self_;
  Array<Address> parents_;
};

}  // namespace weft::algorithms::forests
