#pragma once

#include <cstdint>
#include <span>

#include "weft/core/detail/local_graph.hpp"
#include "weft/worker.hpp"

namespace weft {

/// Numbers below `count`, one for each of some things.
struct Labelling {
  std::span<const std::uint32_t> labels;
  std::uint32_t count;
};

/// Blocks. A row for each label of `rows`, with an entry for each label of `far_ends` that its rows
/// lead to, in the order that those are met. An entry has the sum of the weights, which are all 1
/// unless `has_weights`.
Adjacency merge_rows(const Worker& worker, const Adjacency& side, bool has_weights, Labelling rows,
                     Labelling far_ends);

}  // namespace weft
