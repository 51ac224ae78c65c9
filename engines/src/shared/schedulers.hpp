#pragma once

#include <vector>

#include "weft/engines/scheduler.hpp"

namespace weft {

/// The first is the default.
std::vector<scheduler::AnyScheduler> builtin_schedulers();

}  // namespace weft
