#include "weft/core/spellings.hpp"

#include <fmt/core.h>

#include <numeric>
#include <utility>
#include <vector>

#include "weft/core/join.hpp"

namespace weft {
namespace {

constexpr std::size_t most_letters_compared = 80;

/// Levenshtein's.
std::size_t distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 0; j < b.size(); ++j) {
      const std::size_t best =
          std::min({row[j] + 1, row[j + 1] + 1, diagonal + (letter == b[j] ? 0 : 1)});
      diagonal = std::exchange(row[j + 1], best);
    }
  }
  return row.back();
}

}  // namespace

std::string not_one_of(std::string_view what, std::string_view text,
                       std::span<const std::string_view> names) {
  text = text.substr(0, most_letters_compared);
  if (names.empty()) return fmt::format("{} cannot be \"{}\": there are none", what, text);
  const std::string_view nearest =
      std::ranges::min(names, {}, [&](std::string_view name) { return distance(text, name); });
  return fmt::format("{} must be one of {}, not \"{}\"; the nearest is {}", what, join(names), text,
                     nearest);
}

}  // namespace weft
