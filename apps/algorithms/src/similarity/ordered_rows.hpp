// The masters' out-edges in order of id. The graph's own rows are in order of LocalId, which would
// let the count of workers show in a sum of reals, or in a random choice.
#pragma once

#include <span>

#include "weft/steps.hpp"

namespace weft::algorithms::similarity {

/// Edges of weight 0 are left out.
struct OrderedRows {
  /// Without `weighted`, `shares` is empty.
  OrderedRows(const DistributedGraph& graph, bool weighted);

  std::uint64_t first(LocalId replica) const { return heads[raw(replica)].first; }
  std::uint64_t end(LocalId replica) const { return heads[raw(replica) + 1].first; }
  std::uint64_t id(LocalId replica) const { return heads[raw(replica)].id; }

  /// A walk needs both at once, so they share a cache line.
  struct Head {
    std::uint64_t first;
    std::uint64_t id;
  };
  /// `targets` goes on for so many valid replicas, so that a loop may prefetch.
  static constexpr std::size_t padding = 24;

  /// One for each replica, and one more. A ghost's row is empty.
  Array<Head> heads;
  Array<LocalId> targets;
  /// Beside `targets`: the share of its row's weight that this edge and those before it have.
  Array<double> shares;
};

}  // namespace weft::algorithms::similarity
