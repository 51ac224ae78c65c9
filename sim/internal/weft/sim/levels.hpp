// Isolation levels and anomalies, as in Adya's thesis. docs/isolation.md defines them.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "weft/core/spellings.hpp"
#include "weft/sim/oracles.hpp"

namespace weft::sim {

/// Each implies those before it.
enum class Level : std::uint8_t {
  read_committed,
  snapshot_isolation,
  serializable,
  strict_serializable
};
inline constexpr std::array levels{Level::read_committed, Level::snapshot_isolation,
                                   Level::serializable, Level::strict_serializable};
inline constexpr Spellings<Level, levels.size()> level_names{
    "a level", {"read-committed", "snapshot-isolation", "serializable", "strict-serializable"}};

/// Those after `g2_item` are of lists alone.
enum class Anomaly : std::uint8_t {
  g0,
  g1a,
  g1b,
  g1c,
  g_single,
  g_nonadjacent,
  g2_item,
  incompatible_order,
  duplicate_elements,
  garbage_read,
  internal,
  future_read
};
inline constexpr Spellings<Anomaly, 12> anomaly_names{
    "an anomaly",
    {"G0", "G1a", "G1b", "G1c", "G-single", "G-nonadjacent", "G2-item", "incompatible-order",
     "duplicate-elements", "garbage-read", "internal", "future-read"}};

/// It passes no update twice, and starts at its earliest.
using Cycle = std::vector<Dependency>;

/// The first name that fits. A cycle that needs real time has none.
std::optional<Anomaly> anomaly_of(std::span<const Dependency> cycle);

/// A short cycle that the level forbids; empty exactly if the history keeps it. Takes linear time
/// and memory, and throws as `judge` does. For the strict level, all times must be from one clock.
Cycle find_violation(const History& history, Level level);

struct Survey {
  /// For each level, as `find_violation`. Without one clock, the last is that of `serializable`.
  std::array<Cycle, levels.size()> violations;
  /// One of each kind that was found.
  std::map<Anomaly, Cycle> cycles;
  /// Kinds that were neither found nor ruled out within a linear bound on the search.
  std::vector<Anomaly> unsettled;
  /// Set if snapshot isolation is kept by the known order of versions, but might not be by any
  /// order of the writes that `open_data` leaves open.
  bool rests_on_open_order = false;
};

/// All levels and all kinds of cycle, in linear time and memory. For each of `open_data`, the last
/// version stands for several writes that nobody read, in an unknown order.
Survey survey(const History& history, bool clock_is_shared,
              std::span<const std::uint32_t> open_data = {});

}  // namespace weft::sim
