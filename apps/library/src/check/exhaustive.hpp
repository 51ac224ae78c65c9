#pragma once

#include "weft/apps/checking.hpp"

namespace weft {

/// Judges each schedule of the search's tiny scenario, up to its bounds. The first violation is
/// left as it was found. Throws InputError if the search cannot be made.
Findings search_every_order(const Search& search, std::vector<Property> properties);

}  // namespace weft
