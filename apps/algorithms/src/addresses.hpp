// Names a vertex by the place of its master, which spares the search that an id needs. An address
// does not outlast a recovery, so it belongs in a workspace and never in a value.
#pragma once

#include <cstdint>

#include "weft/steps.hpp"

namespace weft::algorithms {

struct Address {
  std::uint32_t worker;
  LocalId master;

  auto operator<=>(const Address&) const = default;
};

/// Collective. One for each replica.
inline Array<Address> addresses_of_replicas(const DistributedGraph& graph) {
  Array<Address> addresses(graph.size());
  graph.for_each(1,
                 [&, self = graph.worker().index()](LocalId v) { addresses[raw(v)] = {self, v}; });
  graph.share(addresses);
  return addresses;
}

}  // namespace weft::algorithms
