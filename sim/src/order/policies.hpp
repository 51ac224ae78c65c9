#pragma once

#include <memory>

#include "weft/sim/order.hpp"

namespace weft::sim {

/// For one run. Null if virtual time picks. It may refer to the order.
std::shared_ptr<Policy> policy_for(const Order& order, std::uint64_t seed);

}  // namespace weft::sim
