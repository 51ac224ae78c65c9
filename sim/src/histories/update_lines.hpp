// Weft's own history files: JSON Lines with `reads` and `writes`.
#pragma once

#include "weft/sim/history_file.hpp"

namespace weft::sim {

/// An update as its line has it.
struct UpdateLine {
  /// Its `first`, `reads` and `writes` are of `UpdateLines::accesses`.
  UpdateRecord record;
  std::uint64_t line = 0;
  bool has_times = false;
  bool has_vertex = false;
  bool is_aborted = false;
};

struct WideAccess {
  std::uint32_t datum = 0;
  std::uint64_t version = 0;

  auto operator<=>(const WideAccess&) const = default;
};

struct UpdateLines {
  std::vector<std::string> keys;
  Array<UpdateLine> updates;
  /// Each update's writes are sorted.
  Array<WideAccess> accesses;
};

/// Throws BadLine.
UpdateLines read_update_lines(std::string_view text);

/// Throws BadLine if a committed update read a version that nobody wrote.
HistoryFile renumber_versions(UpdateLines lines);

}  // namespace weft::sim
