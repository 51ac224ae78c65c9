#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "graph/edge_list.hpp"
#include "weft/core/messenger.hpp"

namespace weft {

/// Gives each part a range of ids, and the edges whose lower end is in it. A sample of the edges
/// sets the ranges so that the parts are about equal.
class RangeCut {
 public:
  /// Collective; blocks.
  RangeCut(Messenger& messenger, const EdgeList& edges, std::uint32_t parts);

  /// Collective; blocks. Whether the parts are even, and nine edges in ten stay within one range.
  bool suits_graph(Messenger& messenger) const;

  std::uint32_t part_of(std::uint64_t source, std::uint64_t target) const {
    return static_cast<std::uint32_t>(
        std::ranges::upper_bound(splitters_, std::min(source, target)) - splitters_.begin());
  }

 private:
  std::vector<std::uint64_t> splitters_;
  /// This worker's edges in the sample, and those of them that leave their range or lie on its
  /// border.
  std::uint64_t sampled_ = 0;
  std::uint64_t crossing_ = 0;
};

}  // namespace weft
