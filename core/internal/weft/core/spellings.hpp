// Names that users choose from, and what to say when they miss.
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <string>
#include <string_view>

#include "weft/core/detail/ids.hpp"
#include "weft/core/error.hpp"

namespace weft {

/// Says that `what` must be one of `names` and not `text`, and which of them is nearest.
std::string not_one_of(std::string_view what, std::string_view text,
                       std::span<const std::string_view> names);

/// How the values of an enum are spelt, in their order.
template <class Enum, std::size_t count>
struct Spellings {
  std::string_view flag;
  std::array<std::string_view, count> names;

  std::string name(Enum value) const { return std::string(names.at(raw(value))); }

  /// Throws InputError with the valid names.
  Enum parse(std::string_view text) const {
    const auto found = std::ranges::find(names, text);
    if (found == names.end()) throw InputError(not_one_of(flag, text, names));
    return static_cast<Enum>(found - names.begin());
  }
};

}  // namespace weft
