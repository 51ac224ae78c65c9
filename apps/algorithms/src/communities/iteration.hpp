#pragma once

#include "communities/level.hpp"

namespace weft::algorithms::communities {

struct Method {
  /// Leiden if true, else Louvain.
  bool refines = true;
  double resolution = 1;
};

struct Found {
  /// For each master, a key of its community.
  Array<Key> communities;
  double modularity = 0;
};

/// Collective. One iteration, from the communities that `start` gives the masters, or else from
/// single vertices. Each community found is connected, and no two would gain by merging.
Found iterate(const DistributedGraph& graph, Method method, std::optional<Array<Key>> start,
              RandomStream random);

}  // namespace weft::algorithms::communities
