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

  /// Of an edge's two hashes, that of higher degree. Between equal grades, a fair coin decides,
  /// which falls the same way for both spellings of the edge.
  std::uint64_t higher(std::uint64_t from, std::uint64_t to) const {
    const int coin = static_cast<int>(from < to) ^ static_cast<int>((from ^ to) & 1);
    return 2 * (grade(from) - grade(to)) + coin > 0 ? from : to;
  }

 private:
  /// Rises with the degree's logarithm.
  std::uint8_t grade(std::uint64_t hash) const { return grades_[hash & (grades_.size() - 1)]; }

  Array<std::uint8_t> grades_{0};
};

}  // namespace weft
