// Works out from its first lines how an edge list is written.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "input/rows.hpp"
#include "weft/core/load.hpp"

namespace weft {

struct Dialect {
  char delimiter = blanks;
  /// The fields of the header, or else of the first row.
  std::uint32_t width = 2;
  std::uint32_t source = 0;
  std::uint32_t target = 1;
  std::optional<std::uint32_t> weight;
  /// The header's cells, if they could not be an edge: joined parts repeat them in mid-file.
  std::vector<std::string> header;

  /// The bytes and lines before the first edge, and how many of those lines are comments.
  std::uint64_t preamble_bytes = 0;
  std::uint64_t preamble_lines = 0;
  std::uint64_t preamble_comments = 0;

  /// All of this in words, for the summary.
  std::string description;

  bool is_header(const std::vector<std::string_view>& fields) const {
    return !header.empty() && fields.size() >= header.size() &&
           std::equal(header.begin(), header.end(), fields.begin());
  }
};

bool is_comment(std::string_view trimmed_line, const InputOptions& options);

/// `head` is whole lines from the start of the file. Returns nothing if they hold no row.
/// Throws InputError if the options do not fit the file.
std::optional<Dialect> detect_dialect(const std::string& path, std::string_view head,
                                      const InputOptions& options);

}  // namespace weft
