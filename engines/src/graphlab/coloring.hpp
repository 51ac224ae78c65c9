#pragma once

#include <cstdint>

#include "shared/engines.hpp"
#include "weft/engines/detail/typed_column.hpp"

namespace weft {

/// Of masters and ghosts.
using Colors = detail::PerVertex<std::uint32_t>;

/// Collective; blocks. A colouring under which vertices of one colour may run at the same time
/// with the consistency asked for: the program's own if it has one, else a greedy one that depends
/// on the seed and not on the workers. Throws InputError if the program's does not allow that.
Colors color_graph(const EngineSetup& setup, const detail::ScopeLinks& links,
                   const detail::ScopeKernel& kernel);

}  // namespace weft
