#include "input/edge_parser.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "input/digits.hpp"

namespace weft {
namespace {

Stop error(std::string_view cause, std::string_view line) {
  return {false, fmt::format("{}: {}", cause, quote_for_message(line))};
}

bool is_control(char c) { return static_cast<unsigned char>(c) < 0x20 || c == 0x7f; }

}  // namespace

/// The general path: any line of any dialect.
class ParsedBlock::LineParser {
 public:
  LineParser(ParsedBlock& block, const Dialect& dialect, const InputOptions& options, IdKind kind)
      : out(block.ends.data()),
        block_(block),
        splitter_(block.splitter_.emplace(dialect.delimiter)),
        dialect_(dialect),
        options_(options),
        kind_(kind) {}

  std::optional<Stop> parse(std::string_view line) {
    if (line.size() > max_line_bytes) {
      return error(fmt::format("the line is longer than {} KiB", max_line_bytes >> 10), line);
    }
    const std::string_view content = trimmed(line);
    if (is_comment(content, options_)) return skip_comment(content);
    if (content.empty() || content == "\x1a") return std::nullopt;  // DOS ends files with Ctrl-Z.
    if (!splitter_.split(line)) return error("a quote is not closed at the end of its field", line);
    if (splitter_.width() == 0) return std::nullopt;
    if (repeats_header()) return std::nullopt;
    if (std::optional<Stop> misfit = check_shape(line)) return misfit;
    for (const std::uint32_t column : {dialect_.columns.source, dialect_.columns.target}) {
      if (std::optional<Stop> refusal = add_id(splitter_.fields()[column], line)) return refusal;
    }
    return options_.weights ? add_weight(line) : std::nullopt;
  }

  /// Where the next integer id goes.
  std::uint64_t* out;

 private:
  bool repeats_header() const {
    const auto& fields = splitter_.fields();
    return dialect_.header_is_distinct && fields.size() >= dialect_.header.size() &&
           std::equal(dialect_.header.begin(), dialect_.header.end(), fields.begin());
  }

  std::optional<Stop> skip_comment(std::string_view line) {
    if (kind_ == IdKind::names) {
      if (const auto cause = doubt_comment(line, dialect_, options_)) return error(*cause, line);
    }
    ++block_.comments;
    return std::nullopt;
  }

  std::optional<Stop> check_shape(std::string_view line) const {
    const auto& fields = splitter_.fields();
    const std::uint32_t last = std::max(dialect_.columns.source, dialect_.columns.target);
    if (last >= fields.size() || fields[dialect_.columns.source].empty() ||
        fields[dialect_.columns.target].empty()) {
      return error("expected a source and a target", line);
    }
    // Spreadsheets drop empty cells at the end of a row, but between blanks none can be empty.
    const std::size_t width = splitter_.width();
    if (width == dialect_.width || (width < dialect_.width && dialect_.delimiter != blanks)) {
      return std::nullopt;
    }
    return error(fmt::format("{} fields, where the first row has {}", width, dialect_.width), line);
  }

  std::optional<Stop> add_id(std::string_view id, std::string_view line) {
    if (kind_ == IdKind::integers) {
      const std::optional<std::uint64_t> number = parse_unsigned(id);
      if (!number) return Stop{true, std::string(id)};
      *out++ = *number;
      return std::nullopt;
    }
    if (std::ranges::any_of(id, is_control)) return error("an id holds a control character", line);
    if (!is_utf8(id)) {
      if (!block_.windows_1252_) block_.windows_1252_.emplace("WINDOWS-1252");
      std::string& converted = block_.converted_.emplace_back();
      if (!block_.windows_1252_->convert(id, converted)) {
        return error("an id is neither UTF-8 nor Windows-1252; save the file as UTF-8", line);
      }
      id = trimmed(converted);
      ++block_.legacy_ids;
    }
    block_.names.push_back(id);
    return std::nullopt;
  }

  std::optional<Stop> add_weight(std::string_view line) {
    std::string_view text = splitter_.attribute_weight().value_or("1");
    if (const std::optional<std::uint32_t> column = dialect_.columns.weight) {
      text = *column < splitter_.fields().size() ? splitter_.fields()[*column] : "";
    }
    if (!dialect_.decimal_comma && may_group_thousands(text)) {
      return error("the weight's comma may mark thousands or decimals; write it without one", line);
    }
    const std::optional<double> weight = parse_real(text, dialect_.delimiter);
    if (!weight || !std::isfinite(*weight)) return error("the weight is no finite number", line);
    block_.weights.push_back(*weight);
    return std::nullopt;
  }

  ParsedBlock& block_;
  RowSplitter& splitter_;
  const Dialect& dialect_;
  const InputOptions& options_;
  IdKind kind_;
};

void ParsedBlock::parse(std::string_view text, const Dialect& dialect, const InputOptions& options,
                        IdKind kind) {
  // An id and what follows it take two bytes at least. The fast path may write one pair ahead.
  ends.clear();
  ends.resize(kind == IdKind::integers ? text.size() / 2 + 3 : 0);
  names.clear();
  weights.clear();
  converted_.clear();
  lines = comments = legacy_ids = 0;
  stop.reset();

  const bool plain = kind == IdKind::integers && dialect.width == 2 &&
                     dialect.columns == Columns{} && !options.comments;
  const bool by_blanks = dialect.delimiter == blanks || dialect.delimiter == '\t';
  LineParser parser(*this, dialect, options, kind);
  while (!text.empty()) {
    if (plain) {
      std::uint64_t* const before = parser.out;
      parser.out = take_plain_edges(text, by_blanks ? '\t' : dialect.delimiter,
                                    by_blanks ? ' ' : dialect.delimiter, before);
      lines += (parser.out - before) / 2;
      if (options.weights) weights.insert(weights.end(), (parser.out - before) / 2, 1.0);
      if (text.empty()) break;
    }
    stop = parser.parse(take_line(text));
    if (stop) break;
    ++lines;
  }
  ends.resize(parser.out - ends.data());
}

}  // namespace weft
