#pragma once

#include <cstdint>

#include "graph/edge_list.hpp"
#include "weft/core/messenger.hpp"

namespace weft {

/// A rough degree for every vertex, the same on all workers, in a table no larger than a shard.
/// Vertices that share a counter get the sum of their degrees.
class DegreeSketch {
 public:
  /// Gives every vertex the same degree.
  DegreeSketch() = default;
  /// Collective; blocks. A vertex is looked up by `mix(id + salt)`.
  DegreeSketch(Messenger& messenger, const EdgeList& edges, std::uint64_t salt);

  /// Rises with the degree's logarithm.
  std::uint8_t grade(std::uint64_t hash) const { return grades_[hash & (grades_.size() - 1)]; }

 private:
  Array<std::uint8_t> grades_{0};
};

}  // namespace weft
