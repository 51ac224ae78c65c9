#pragma once

#include <cstdint>
#include <optional>

#include "weft/core/history.hpp"
#include "weft/core/spellings.hpp"

namespace weft::sim {

enum class StalenessUnit : std::uint8_t {
  /// A read in round r that missed a later version from round q < r is r - q rounds stale.
  rounds,
  /// A read is as stale as there are updates that wrote a later version, and ended before the
  /// reader began.
  versions
};
inline constexpr Spellings<StalenessUnit, 2> staleness_unit_names{"a unit", {"rounds", "versions"}};

struct Staleness {
  StalenessUnit unit{};
  std::uint64_t amount = 0;
  /// Unless the amount is 0: the stalest read, and a write that it missed. That is the one from
  /// the earliest round, or else the newest.
  std::uint32_t reader = 0;
  Access read{};
  std::uint32_t writer = 0;
  Access missed{};
};

/// In rounds if some update has a round; else in versions if all times are from one clock; else
/// unknown. Takes linear memory, and linear time but for a logarithm in counting versions.
std::optional<Staleness> greatest_staleness(const History& history, bool clock_is_shared);

}  // namespace weft::sim
