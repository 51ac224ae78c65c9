#pragma once

#include "recommenders/testing.hpp"
#include "weft/input.hpp"

namespace weft::algorithms {

/// One worker's part.
struct SplitRatings {
  MadeGraph training{.two_sided = true, .replaces_loaded = true};
  std::vector<TestUser> held_out{};
  /// Whether no worker holds any row out.
  bool is_empty = false;
};

/// Collective; blocks. Unless it `keeps_times`, the weights that it gives are plain ratings.
/// Throws InputError if the split needs times, and the graph has none.
SplitRatings split_ratings(const Worker& worker, const GraphPart& whole, const Testing& testing,
                           bool keeps_times);

}  // namespace weft::algorithms
