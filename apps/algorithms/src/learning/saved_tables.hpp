// Reads back the tables of a model's folder.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "weft/worker.hpp"

namespace weft::algorithms {

inline std::string table_in(const std::string& folder, const std::string& table) {
  return path_in(folder, table + ".tsv");
}

/// Blocks. Whether the folder has a manifest, and that lists the table.
bool lists_table(const Worker& worker, const std::string& folder, const std::string& table);

/// Blocks. Gives `take` the cells of each row below the header. If that returns false, throws
/// InputError, which says that the row is not as `writer` writes it.
void read_saved_rows(const Worker& worker, const std::string& path, std::string_view writer,
                     FunctionRef<bool(std::span<std::string>)> take);

/// Nothing unless it fits a float.
std::optional<double> saved_number(std::string_view cell);

/// Blocks. Throws InputError unless the file is there, and its last line has an end.
void refuse_cut_line(FileReader& files, const std::string& path);

}  // namespace weft::algorithms
