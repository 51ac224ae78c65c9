#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "input/dialect.hpp"
#include "input/encoding.hpp"
#include "weft/core/detail/array.hpp"

namespace weft {

enum class IdKind : std::uint8_t { integers, names };

/// Why parsing ended before its text did.
struct Stop {
  /// An id is no unsigned 64-bit integer, and `text` is that id. Otherwise `text` is an error.
  bool is_name = false;
  std::string text;
};

/// The edges of one block of text. Reusing one keeps its buffers.
class ParsedBlock {
 public:
  void parse(std::string_view text, const Dialect& dialect, const InputOptions& options,
             IdKind kind);

  /// Source and target by turns, for IdKind::integers.
  Array<std::uint64_t> ends;
  /// The same for IdKind::names. They last as long as the text, until the next `parse`.
  std::vector<std::string_view> names;
  Array<double> weights;

  /// The lines that were read through, so the one that stopped it is the next.
  std::uint64_t lines = 0;
  std::uint64_t comments = 0;
  std::uint64_t legacy_ids = 0;
  std::optional<Stop> stop;

 private:
  class LineParser;

  std::optional<RowSplitter> splitter_;
  std::optional<Transcoder> windows_1252_;
  std::deque<std::string> converted_;
};

}  // namespace weft
