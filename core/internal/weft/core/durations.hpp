// Lengths of time as users write them: a number and a unit, such as 1.5s or 30min.
#pragma once

#include <string>
#include <string_view>

#include "weft/core/clock.hpp"

namespace weft {

inline constexpr Duration longest_duration = std::chrono::hours(24 * 365 * 30);

/// Throws an InputError that calls the value `what`.
Duration parse_duration(std::string_view text, std::string_view what);
/// `parse_duration` reads it back exactly.
std::string spell_duration(Duration duration);

}  // namespace weft
