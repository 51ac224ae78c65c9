#pragma once

#include "weft/core/messenger.hpp"
#include "weft/core/shard.hpp"
#include "weft/engines/detail/kernel.hpp"

namespace weft {

/// Collective; blocks. Takes the program's aggregator over all masters, publishes it and returns
/// it. The terms are combined in an order that depends on the vertices' ids alone, so the result
/// has the same bits on any number of workers.
Bytes aggregate(Messenger& messenger, const LocalGraph& graph, detail::Kernel& kernel);

}  // namespace weft
