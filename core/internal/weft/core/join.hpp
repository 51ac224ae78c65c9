#pragma once

#include <string>
#include <string_view>

namespace weft {

/// In place of fmt::join, for which gcc 12 reports an overflow that cannot happen.
template <class Texts>
std::string join(const Texts& texts, std::string_view separator = ", ") {
  std::string joined;
  bool first = true;
  for (const auto& text : texts) {
    if (!first) joined += separator;
    joined += text;
    first = false;
  }
  return joined;
}

}  // namespace weft
