// Turns a value per master into what the user reads, under the user's own ids.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "weft/core/detail/cell.hpp"
#include "weft/core/messenger.hpp"
#include "weft/core/shard.hpp"

namespace weft {

/// `bare` is TSV without its header.
enum class TableFormat : std::uint8_t { tsv, csv, bare };

using CellOf = FunctionRef<Cell(LocalId)>;

struct ResultColumn {
  std::string heading;
  CellOf cell_of;
  /// Whether the cells are global ids, to be spelt as the input spells them.
  bool holds_vertices = false;
};

/// Collective; blocks. Appends a header and a row per vertex, by id, to worker 0's `file`. The
/// other workers pass null. No worker holds more than two workers' shares of the rows.
void write_table(Messenger& messenger, const Shard& shard, const ResultColumn& column,
                 TableFormat format, Replacement* file);

struct TopRow {
  std::string vertex;
  std::string value;
};

/// Collective; blocks. The `count` highest values; among equals the lowest ids come first.
std::vector<TopRow> top_rows(Messenger& messenger, const Shard& shard, const ResultColumn& column,
                             std::size_t count);

struct Groups {
  std::uint64_t count = 0;
  std::uint64_t largest = 0;
};

/// Collective; blocks. Groups the vertices by their cells, which must be unsigned integers.
Groups count_groups(Messenger& messenger, const Shard& shard, CellOf cell_of);

}  // namespace weft
