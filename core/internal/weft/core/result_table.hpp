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

/// Collective; blocks. Appends a header and a row per vertex, by id, to worker 0's `file`. The
/// other workers pass null. No worker holds more than two workers' shares of the rows.
void write_table(Messenger& messenger, const Shard& shard, const std::string& column,
                 CellOf cell_of, TableFormat format, Replacement* file);

struct TopRow {
  std::string vertex;
  std::string value;
};

/// Collective; blocks. The `count` highest values; among equals the lowest ids come first.
std::vector<TopRow> top_rows(Messenger& messenger, const Shard& shard, CellOf cell_of,
                             std::size_t count);

}  // namespace weft
