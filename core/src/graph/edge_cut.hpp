#pragma once

#include <cstdint>

#include "weft/core/detail/ids.hpp"
#include "weft/core/random.hpp"

namespace weft {

/// Gives each vertex a master by hashing its id. An edge goes to the masters of both its ends, so
/// a master has all its edges, and its other replicas are ghosts.
class EdgeCut {
 public:
  EdgeCut(std::uint32_t workers, Random random)
      : workers_(workers), salt_(random.stream("edge cut").next()) {}

  WorkerId master_of(std::uint64_t vertex) const {
    return WorkerId{static_cast<std::uint32_t>(scale_down(mix(vertex + salt_), workers_))};
  }

 private:
  std::uint32_t workers_;
  std::uint64_t salt_;
};

}  // namespace weft
