// The built-in algorithms. They are written against the public headers, as yours are.
#pragma once

#include <vector>

#include "weft/algorithms/analytics.hpp"
#include "weft/algorithms/centrality.hpp"
#include "weft/algorithms/communities.hpp"
#include "weft/algorithms/forests.hpp"
#include "weft/algorithms/inference.hpp"
#include "weft/algorithms/recommenders.hpp"
#include "weft/algorithms/similarity.hpp"
#include "weft/algorithms/text.hpp"

namespace weft {

/// Each of them, with its default options.
std::vector<AnyAlgorithm> all_algorithms();

}  // namespace weft
