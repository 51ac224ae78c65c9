#pragma once

#include <cstdint>
#include <span>

#include "cuts/pair_graph.hpp"

namespace weft {

/// The part of each vertex, such that parts weigh about the same and the pairs between them weigh
/// little. It is a function of its arguments, and tasks may call it. The weights of the pairs must
/// sum to less than 2^30, and no two pairs join the same vertices.
Array<std::uint32_t> split_graph(std::span<const std::uint64_t> weights,
                                 std::span<const Pair> pairs, std::uint32_t parts,
                                 std::uint64_t seed);

constexpr Work split_work(std::uint64_t vertices, std::uint64_t pairs) {
  return 500 * (vertices + pairs);
}

}  // namespace weft
