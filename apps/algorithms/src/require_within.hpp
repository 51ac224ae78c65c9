#pragma once

#include <fmt/core.h>

#include <string>

#include "weft/core/error.hpp"

namespace weft::algorithms {

/// Throws InputError that names the flag.
inline void require_within(const std::string& flag, double value, double least, double most) {
  if (!(value >= least && value <= most))
    throw InputError(fmt::format("{} must be from {} to {}, not {}", flag, least, most, value));
}

}  // namespace weft::algorithms
