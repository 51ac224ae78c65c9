// Spells a program's values for the debugger. It takes the types that the codec takes.
#pragma once

#include <array>
#include <charconv>
#include <string>

#include "weft/core/detail/codec.hpp"

namespace weft::detail {

template <class T>
std::string show(const T& value) {
  constexpr std::size_t most_items = 12;
  if constexpr (std::is_same_v<T, bool>) {
    return value ? "true" : "false";
  } else if constexpr (std::is_floating_point_v<T>) {
    std::array<char, 32> text{};
    return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
  } else if constexpr (std::is_enum_v<T>) {
    return std::to_string(+static_cast<std::underlying_type_t<T>>(value));
  } else if constexpr (Number<T>) {
    return std::to_string(+value);
  } else if constexpr (std::is_same_v<T, std::string>) {
    std::string text = value.substr(0, 10 * most_items);
    for (char& c : text) c = static_cast<unsigned char>(c) < ' ' ? '?' : c;
    return '"' + text + (text.size() < value.size() ? "..." : "\"");
  } else if constexpr (Optional<T>) {
    return value ? show(*value) : "none";
  } else if constexpr (FixedArray<T> || Matrix<T> || Sequence<T>) {
    const auto size = static_cast<std::size_t>(value.size());
    std::string text = "[";
    for (std::size_t i = 0; i < size && i < most_items; ++i)
      text.append(i > 0 ? ", " : "").append(show(value.data()[i]));
    return text + (size > most_items ? ", ...]" : "]");
  } else {
    std::string text = "{";
    std::apply(
        [&](const auto&... parts) {
          (text.append(text.size() > 1 ? ", " : "").append(show(parts)), ...);
        },
        parts_of(value));
    return text + '}';
  }
}

}  // namespace weft::detail
