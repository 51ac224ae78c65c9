#include "learning/saved_tables.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cmath>

#include "weft/core/error.hpp"

namespace weft::algorithms {
namespace {

/// Takes the first cell off a row, and gives it without any quotes.
void take_saved_cell(std::string_view& line, std::string& cell) {
  cell.clear();
  if (line.starts_with('"')) {
    for (line.remove_prefix(1); !line.empty(); line.remove_prefix(1)) {
      if (line.starts_with('"')) {
        line.remove_prefix(1);
        if (!line.starts_with('"')) break;
      }
      cell += line.front();
    }
  }
  const std::string_view rest = line.substr(0, line.find('\t'));
  cell += rest;
  line.remove_prefix(std::min(line.size(), rest.size() + 1));
}

}  // namespace

bool lists_table(const Worker& worker, const std::string& folder, const std::string& table) {
  const std::string path = table_in(folder, "_manifest");
  if (worker.files().status(path).kind != FileKind::file) return false;
  const std::string start = table + ".tsv\t";
  return std::ranges::any_of(worker.read_lines(path),
                             [&](const std::string& line) { return line.starts_with(start); });
}

void read_saved_rows(const Worker& worker, const std::string& path, std::string_view writer,
                     FunctionRef<bool(std::span<std::string>)> take) {
  std::vector<std::string> cells;
  worker.for_each_line(path, [&](std::string_view line, std::uint64_t number) {
    if (number == 1 || line.empty()) return;
    std::size_t count = 0;
    for (; !line.empty(); ++count) {
      if (count == cells.size()) cells.emplace_back();
      take_saved_cell(line, cells[count]);
    }
    if (!take(std::span(cells).first(count)))
      throw InputError(fmt::format("{}:{}: the row is not as {} writes it", path, number, writer));
  });
}

std::optional<double> saved_number(std::string_view cell) {
  double value = 0;
  const auto [end, error] = std::from_chars(cell.begin(), cell.end(), value);
  const bool is_sound = error == std::errc() && end == cell.end() && std::abs(value) < 3.4e38;
  return is_sound ? std::optional(value) : std::nullopt;
}

void refuse_cut_line(FileReader& files, const std::string& path) {
  const FileStatus status = files.status(path);
  if (status.kind != FileKind::file) throw InputError(path + ": no such file");
  std::byte last{};
  if (status.bytes > 0) files.read(path, status.bytes - 1, std::span(&last, 1));
  if (last != std::byte{'\n'})
    throw InputError(path + ": its last line has no end, so the file was cut short");
}

}  // namespace weft::algorithms
