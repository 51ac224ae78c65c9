// Histories that come from files, Weft's own or another system's.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "weft/sim/witness.hpp"

namespace weft::sim {

enum class HistoryFormat : std::uint8_t { versions, list_append };
enum class Clocks : std::uint8_t { none, one, several };

struct HistoryFile {
  HistoryFormat format{};
  /// The committed updates, with each datum's versions numbered anew, without gaps.
  History history;
  /// See `survey`.
  std::vector<std::uint32_t> open_data;
  Clocks clocks = Clocks::none;
  /// The updates that aborted, or are not known to have committed.
  std::uint64_t left_out = 0;
  /// One read of each kind that no level allows. `history` is without those that fit no version.
  std::map<Anomaly, Witness> bad_reads;
  /// It has the file's own numbers and values.
  std::unique_ptr<const Wording> wording;
};

/// Reads JSON Lines with `reads` and `writes`, or Jepsen's list-append form as EDN or JSON. Throws
/// InputError with the file and the line.
HistoryFile parse_history(std::string_view text, const std::string& path);

/// All that the judge says of a file.
struct Assessment {
  /// For each level, why it is not kept.
  std::array<std::optional<Witness>, levels.size()> violations;
  /// False if the strict level has no violation only for want of one clock.
  bool knows_strictness = true;
  std::map<Anomaly, Witness> anomalies;
  /// These two are as in `Survey`.
  std::vector<Anomaly> unsettled;
  bool rests_on_open_order = false;
  std::optional<Staleness> staleness;
  /// It has steps if some read is stale.
  Witness stalest_read;

  /// Nothing if that cannot be known.
  std::optional<bool> keeps(Level level) const {
    if (level == Level::strict_serializable && !knows_strictness) return std::nullopt;
    return !violations.at(raw(level));
  }
};

Assessment assess(const HistoryFile& file);

}  // namespace weft::sim
