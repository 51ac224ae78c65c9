// The one scenario whose orders an exhaustive search tries.
#pragma once

#include "weft/apps/checking.hpp"

namespace weft {

struct TinyScenario {
  /// Without an order.
  Scenario scenario;
  /// How many each worker has. Empty if the graph does not load.
  std::vector<std::uint32_t> masters;
};

/// What the search leaves open takes the default of a real run, on two workers and a triangle. The
/// seed is the first, from the search's own, that spreads the masters over the most workers.
/// Throws InputError for options that cannot work.
TinyScenario tiny_scenario(const Search& search, std::vector<Property> properties);

}  // namespace weft
