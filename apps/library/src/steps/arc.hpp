#pragma once

#include "weft/distributed_graph.hpp"

namespace weft {

/// An entry of a row, on its way to the row's master.
struct DistributedGraph::Arc {
  LocalId row;
  ReplicaAddress far_end;
  double weight;
};

/// It orders as addresses do.
inline std::uint64_t address_key(detail::ReplicaAddress address) {
  return std::uint64_t{address.worker} << 32 | raw(address.local);
}

inline detail::ReplicaAddress address_from(std::uint64_t key) {
  return {static_cast<std::uint32_t>(key >> 32), LocalId{static_cast<std::uint32_t>(key)}};
}

}  // namespace weft
