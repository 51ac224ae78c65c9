#pragma once

#include <cstdint>
#include <string>

#include "cli/placement.hpp"

namespace weft {

/// A finished job for people to read: what was detected, merged and dropped, and what it took.
std::string summarize(const Job& job, const Finished& finished);

/// With commas between thousands.
std::string grouped(std::uint64_t number);

}  // namespace weft
