#include "input/dialect.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "input/encoding.hpp"
#include "input/header.hpp"

namespace weft {
namespace {

std::uint32_t find_column(const std::string& place, const std::string& name, const Dialect& dialect,
                          std::string_view first_row) {
  const std::vector<std::string>& header = dialect.header;
  std::size_t column = dialect.width;
  if (const std::optional<std::uint64_t> number = parse_unsigned(name)) {
    column = *number - 1;
  } else {
    auto found = std::ranges::find(header, name);
    if (found == header.end()) found = std::ranges::find(header, plain_name(name), plain_name);
    if (found != header.end()) column = found - header.begin();
  }
  if (column < dialect.width) return static_cast<std::uint32_t>(column);
  throw InputError(fmt::format("{}: --columns asks for {}, which is not among the {} columns: {}",
                               place, quote_for_message(name), dialect.width,
                               quote_for_message(first_row)));
}

Columns columns_as_asked(const std::string& place, const Dialect& dialect,
                         std::string_view first_row, const std::vector<std::string>& names) {
  Columns columns;
  columns.source = find_column(place, names.at(0), dialect, first_row);
  columns.target = find_column(place, names.at(1), dialect, first_row);
  if (names.size() > 2) columns.weight = find_column(place, names[2], dialect, first_row);
  if (columns.source != columns.target) return columns;
  throw InputError(place + ": --columns gives one column as both source and target");
}

/// The columns that a header names. An end that it does not name lies beside the other, or failing
/// both, first among the columns that are neither the weight nor an unnamed index.
Columns columns_of(const std::vector<std::string>& header) {
  const std::optional<std::uint32_t> weight = column_with(header, Role::weight);
  const std::optional<std::uint32_t> source = column_with(header, Role::source);
  const std::optional<std::uint32_t> target = column_with(header, Role::target);
  if (source && target) return {*source, *target, weight};
  std::vector<std::uint32_t> rest;
  for (std::uint32_t column = 0; column < header.size(); ++column) {
    if (!header[column].empty() && column != weight) rest.push_back(column);
  }
  if (rest.size() < 2) return {};
  const std::optional<std::uint32_t> known = source ? source : target;
  if (!known) return {rest[0], rest[1], weight};
  const std::size_t at = std::ranges::find(rest, *known) - rest.begin();
  const bool other_follows = source ? at + 1 < rest.size() : at == 0;
  const std::uint32_t other = rest[other_follows ? at + 1 : at - 1];
  return {source.value_or(other), target.value_or(other), weight};
}

void find_weights(Dialect& dialect, const Sample& sample, SampleRows data, bool columns_are_given) {
  std::optional<std::uint32_t>& weight = dialect.columns.weight;
  const std::uint32_t next = std::max(dialect.columns.source, dialect.columns.target) + 1;
  const auto is_number = [&](const SampleRow& row) { return sample.has_number_at(row, next); };
  const bool numeric =
      is_number(data.front()) || 2 * std::ranges::count_if(data, is_number) >= std::ssize(data);
  if (!weight && !columns_are_given && numeric) weight = next;
  dialect.shows_decimal_comma = std::ranges::any_of(data, [&](const SampleRow& row) {
    if (!weight || !sample.has_number_at(row, *weight)) return false;
    return row.fields[*weight].find(',') != std::string::npos &&
           (dialect.delimiter == ';' || !may_group_thousands(row.fields[*weight], ','));
  });
  dialect.decimal_comma = dialect.delimiter == ';' || dialect.shows_decimal_comma;
}

std::optional<std::string> doubt_preamble(const std::string& path, std::string_view preamble,
                                          const Dialect& dialect, const InputOptions& options) {
  for (std::uint64_t number = 1; !preamble.empty(); ++number) {
    const std::string_view line = trimmed(take_line(preamble));
    if (!is_comment(line, options)) continue;
    if (const std::optional<std::string_view> cause = doubt_comment(line, dialect, options)) {
      return fmt::format("{}:{}: {}: {}", path, number, *cause, quote_for_message(line));
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<Dialect> detect_dialect(const std::string& path, std::string_view head,
                                      const InputOptions& options) {
  const Sample sample = take_sample(head, options);
  if (sample.rows.empty()) return std::nullopt;
  const std::optional<std::size_t> header = find_header(path, sample, options);
  const SampleRow& first = sample.rows[header.value_or(0)];
  const SampleRows data = SampleRows(sample.rows).subspan(header ? *header + 1 : 0);
  if (data.empty()) return std::nullopt;
  const std::string place = fmt::format("{}:{}", path, first.lines + 1);

  Dialect dialect{sample.delimiter};
  std::size_t width = sample.delimiter == blanks ? data.front().cells : first.cells;
  if (header) {
    dialect.header = first.fields;
    dialect.header_is_distinct = looks_like_header(sample, *header);
    dialect.title_rows = *header;
    // R writes quoted row names, and no cell above them.
    const auto has_row_name = [&](const SampleRow& row) {
      return row.text.starts_with('"') && row.cells == first.cells + 1;
    };
    if (std::ranges::all_of(data, has_row_name)) {
      dialect.header.insert(dialect.header.begin(), "");
      width = dialect.header.size();
    }
  }
  dialect.width = static_cast<std::uint32_t>(std::max<std::size_t>(2, width));

  // Between blanks, a name of two words puts the header's later cells over the wrong columns.
  const bool misaligned = header && sample.delimiter == blanks && dialect.header.size() != width;
  const bool by_number =
      !options.columns.empty() && std::ranges::all_of(options.columns, is_integer);
  dialect.columns = options.columns.empty()
                        ? columns_of(dialect.header)
                        : columns_as_asked(place, dialect, first.text, options.columns);
  if (misaligned && !by_number && dialect.columns != Columns{}) {
    throw InputError(fmt::format(
        "{}: the header has {} words but the next row {} fields; pass --columns by number", place,
        dialect.header.size(), width));
  }
  if (misaligned) dialect.header.assign(width, "");
  find_weights(dialect, sample, data, !options.columns.empty());

  dialect.preamble_bytes = data.front().bytes;
  dialect.preamble_lines = data.front().lines;
  dialect.preamble_comments = data.front().comments;
  dialect.doubt = doubt_preamble(path, head.substr(0, dialect.preamble_bytes), dialect, options);
  return dialect;
}

std::optional<std::string_view> doubt_comment(std::string_view comment, const Dialect& dialect,
                                              const InputOptions& options) {
  if (options.comments || comment.size() < 2 || comment.find_first_of(" \t#%", 1) == 1)
    return std::nullopt;
  RowSplitter splitter(dialect.delimiter);
  if (!splitter.split(comment) || splitter.width() != dialect.width) return std::nullopt;
  const auto& fields = splitter.fields();
  if (role_of(fields[0]) == Role::source && role_of(fields[1]) == Role::target) return std::nullopt;
  return "this may be a comment or an edge; pass --comments '#%' or --comments ''";
}

std::string describe(const Dialect& dialect) {
  const auto column = [&](std::uint32_t index) {
    const bool named = index < dialect.header.size() && !dialect.header[index].empty();
    return named ? quote_for_message(dialect.header[index]) : fmt::format("column {}", index + 1);
  };
  std::string separator = fmt::format("'{}'", dialect.delimiter);
  if (dialect.delimiter == blanks) separator = "blanks";
  if (dialect.delimiter == '\t') separator = "tabs";
  const auto& [source, target, weight] = dialect.columns;
  return fmt::format(
      "edge list separated by {}, {}{}, from {} to {}{}", separator,
      dialect.header.empty() ? "no header" : "with a header",
      dialect.title_rows > 0 ? fmt::format(" below {} title row(s)", dialect.title_rows) : "",
      column(source), column(target), weight ? ", weights in " + column(*weight) : "");
}

}  // namespace weft
