#pragma once

#include <vector>

#include "weft/core/function_ref.hpp"
#include "weft/engines/detail/gas_kernel.hpp"

namespace weft {

/// Sorts the vertices of `rows` for which `counts` holds into levels. No two of one level are
/// neighbours by `sides`, and of two neighbours the lower id is in the earlier level. So running
/// the levels in turn, each all at once, has the effect of running the vertices in order of id.
std::vector<std::vector<LocalId>> find_levels(const detail::Sides& sides, IdRange rows,
                                              FunctionRef<bool(LocalId)> counts);

}  // namespace weft
