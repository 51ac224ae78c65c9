#include "input/dialect.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <span>

#include "input/column_names.hpp"
#include "input/encoding.hpp"

namespace weft {
namespace {

constexpr std::size_t sample_rows = 40;
constexpr std::size_t max_title_rows = 5;

struct Row {
  std::string_view text;
  /// What precedes it in the file.
  std::uint64_t bytes = 0;
  std::uint64_t lines = 0;
  std::uint64_t comments = 0;
  std::vector<std::string> fields;
};
using Rows = std::span<const Row>;

std::vector<Row> sample(std::string_view head, const InputOptions& options) {
  std::vector<Row> rows;
  Row row;
  for (std::string_view rest = head; !rest.empty() && rows.size() < sample_rows; ++row.lines) {
    row.bytes = head.size() - rest.size();
    row.text = take_line(rest);
    const std::string_view content = trimmed(row.text);
    if (is_comment(content, options)) {
      ++row.comments;
    } else if (content.find_first_not_of(",;\t |\"") != std::string_view::npos) {
      rows.push_back(row);
    }
  }
  return rows;
}

/// The delimiter under which most rows start with two integers, else the first under which most
/// have two fields. Blanks come last, since names often hold them.
char choose_delimiter(Rows rows, Format format) {
  if (format == Format::snap) return blanks;
  if (format == Format::tsv) return '\t';
  const std::string_view candidates = format == Format::csv ? ";," : "\t;,| ";
  char best = candidates.back();
  std::pair<bool, bool> best_fit{false, false};
  for (const char delimiter : candidates) {
    RowSplitter splitter(delimiter);
    std::size_t with_two = 0;
    std::size_t with_integers = 0;
    for (const Row& row : rows) {
      if (row.text.find(delimiter) == std::string_view::npos && delimiter != blanks) continue;
      if (!splitter.split(row.text) || splitter.width() < 2) continue;
      ++with_two;
      if (is_integer(splitter.fields()[0]) && is_integer(splitter.fields()[1])) ++with_integers;
    }
    const std::pair fit{2 * with_integers > rows.size(), 2 * with_two >= rows.size()};
    if (fit > best_fit) std::tie(best, best_fit) = std::pair(delimiter, fit);
  }
  return best;
}

std::optional<std::uint32_t> column_with(const Row& header, Role role) {
  const auto found = std::ranges::find(header.fields, role, role_of);
  if (found == header.fields.end()) return std::nullopt;
  return static_cast<std::uint32_t>(found - header.fields.begin());
}

bool is_number_at(const Row& row, std::size_t column, char delimiter) {
  return column < row.fields.size() && parse_real(row.fields[column], delimiter);
}

/// A header names the endpoints, or has words above a column of numbers. It holds no number, and
/// what it names is not also a vertex.
bool looks_like_header(const Row& row, Rows below, const InputOptions& options, char delimiter) {
  const auto& cells = row.fields;
  const auto has_cell = [&](const std::string& name) {
    return std::ranges::find(cells, plain_name(name), plain_name) != cells.end();
  };
  for (const std::string& column : options.columns) {
    if (!parse_unsigned(column)) return has_cell(column);
  }
  if (cells.size() < 2) return false;
  // What pandas writes above columns that have no names.
  if (cells.size() > 2 && cells[0].empty() && cells[1] == "0" && cells[2] == "1") return true;
  bool above_numbers = false;
  for (std::size_t column = 0; column < cells.size(); ++column) {
    if (is_number_at(row, column, delimiter)) return false;
    const auto is_number = [&](const Row& other) { return is_number_at(other, column, delimiter); };
    const auto repeats = [&](const Row& other) {
      return other.fields != cells && std::ranges::count(other.fields, cells[column]) > 0;
    };
    if (cells[column].empty()) continue;
    if (column < 2 && std::ranges::any_of(below, repeats)) return false;
    above_numbers |= 4 * std::ranges::count_if(below, is_number) > 3 * std::ssize(below);
  }
  return above_numbers || (column_with(row, Role::source) && column_with(row, Role::target));
}

/// The header's place among the rows. Any rows above it are a title.
std::optional<std::size_t> find_header(Rows rows, const InputOptions& options, char delimiter) {
  if (options.header == false) return std::nullopt;
  std::optional<std::size_t> found;
  for (std::size_t i = 0; i < std::min(rows.size(), max_title_rows + 1); ++i) {
    const Rows below = rows.subspan(i + 1);
    const bool spans_table = below.empty() || rows[i].fields.size() >= below.back().fields.size();
    if (looks_like_header(rows[i], below, options, delimiter)) {
      if (!found || spans_table) found = i;
      if (column_with(rows[i], Role::source)) break;
    } else if (rows[i].fields.size() >= 2 && rows[i].fields.size() == rows.back().fields.size()) {
      break;  // An edge.
    }
  }
  return options.header == true ? found.value_or(0) : found;
}

std::uint32_t find_column(const std::string& place, const std::string& name, const Row& first,
                          bool is_header) {
  const auto& cells = first.fields;
  if (const std::optional<std::uint64_t> number = parse_unsigned(name)) {
    if (*number >= 1 && *number <= cells.size()) return static_cast<std::uint32_t>(*number - 1);
  } else if (is_header) {
    auto found = std::ranges::find(cells, name);
    if (found == cells.end()) found = std::ranges::find(cells, plain_name(name), plain_name);
    if (found != cells.end()) return static_cast<std::uint32_t>(found - cells.begin());
  }
  throw InputError(fmt::format("{}: --columns asks for {}, but the {} columns here are {}", place,
                               quote_for_message(name), cells.size(),
                               quote_for_message(first.text)));
}

void follow_header(Dialect& dialect, const Row& header) {
  const std::optional<std::uint32_t> weight = column_with(header, Role::weight);
  const std::optional<std::uint32_t> source = column_with(header, Role::source);
  const std::optional<std::uint32_t> target = column_with(header, Role::target);
  std::vector<std::uint32_t> ends;
  if (source && target) ends = {*source, *target};
  // Otherwise the first two that are neither the weight nor an unnamed index, as pandas writes.
  for (std::uint32_t column = 0; column < header.fields.size(); ++column) {
    if (!header.fields[column].empty() && column != weight) ends.push_back(column);
  }
  if (ends.size() < 2) return;
  dialect.source = ends[0];
  dialect.target = ends[1];
  dialect.weight = weight;
}

void choose_columns(Dialect& dialect, const std::string& place, const Row& first, bool is_header,
                    Rows data, const InputOptions& options) {
  if (!options.columns.empty()) {
    dialect.source = find_column(place, options.columns.at(0), first, is_header);
    dialect.target = find_column(place, options.columns.at(1), first, is_header);
    if (options.columns.size() > 2) {
      dialect.weight = find_column(place, options.columns[2], first, is_header);
    }
    if (dialect.source != dialect.target) return;
    throw InputError(place + ": --columns gives one column as both source and target");
  }
  if (is_header) follow_header(dialect, first);
  const std::uint32_t next = std::max(dialect.source, dialect.target) + 1;
  const auto is_number = [&](const Row& row) { return is_number_at(row, next, dialect.delimiter); };
  const bool numeric =
      is_number(data.front()) || 2 * std::ranges::count_if(data, is_number) >= std::ssize(data);
  if (!dialect.weight && numeric) dialect.weight = next;
}

std::string describe(const Dialect& dialect, const Row* header, std::size_t title_rows) {
  const auto column = [&](std::uint32_t index) {
    const bool named = header != nullptr && index < header->fields.size();
    return named ? quote_for_message(header->fields[index]) : fmt::format("column {}", index + 1);
  };
  const std::string separator = dialect.delimiter == blanks ? "blanks"
                                : dialect.delimiter == '\t'
                                    ? "tabs"
                                    : fmt::format("'{}'", dialect.delimiter);
  return fmt::format("edge list separated by {}, {}{}, from {} to {}{}", separator,
                     header != nullptr ? "with a header" : "no header",
                     title_rows > 0 ? fmt::format(" below {} title row(s)", title_rows) : "",
                     column(dialect.source), column(dialect.target),
                     dialect.weight ? ", weights in " + column(*dialect.weight) : "");
}

}  // namespace

bool is_comment(std::string_view trimmed_line, const InputOptions& options) {
  const std::string_view marks = options.comments ? std::string_view(*options.comments) : "#%";
  return !trimmed_line.empty() && marks.find(trimmed_line.front()) != std::string_view::npos;
}

std::optional<Dialect> detect_dialect(const std::string& path, std::string_view head,
                                      const InputOptions& options) {
  std::vector<Row> rows = sample(head, options);
  if (rows.empty()) return std::nullopt;
  Dialect dialect;
  dialect.delimiter = choose_delimiter(rows, options.format);
  RowSplitter splitter(dialect.delimiter);
  std::vector<std::size_t> widths;
  for (Row& row : rows) {
    const bool whole = splitter.split(row.text);  // The parser names a row that is not.
    const auto fields = std::span(splitter.fields()).first(whole ? splitter.width() : 0);
    row.fields.assign(fields.begin(), fields.end());
    widths.push_back(splitter.fields().size());
  }

  const std::optional<std::size_t> header = find_header(rows, options, dialect.delimiter);
  const std::size_t first = header.value_or(0);
  const Rows data = Rows(rows).subspan(header ? first + 1 : 0);
  if (data.empty()) return std::nullopt;
  choose_columns(dialect, fmt::format("{}:{}", path, rows[first].lines + 1), rows[first],
                 header.has_value(), data, options);
  const std::size_t width =
      dialect.delimiter == blanks ? widths[header ? first + 1 : 0] : widths[first];
  dialect.width = static_cast<std::uint32_t>(std::max<std::size_t>(2, width));
  if (header && looks_like_header(rows[first], data, {}, dialect.delimiter)) {
    dialect.header = rows[first].fields;
  }
  dialect.preamble_bytes = data.front().bytes;
  dialect.preamble_lines = data.front().lines;
  dialect.preamble_comments = data.front().comments;
  dialect.description = describe(dialect, header ? &rows[first] : nullptr, first);
  return dialect;
}

}  // namespace weft
