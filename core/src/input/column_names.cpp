#include "input/column_names.hpp"

#include <algorithm>
#include <cctype>
#include <initializer_list>

namespace weft {

std::string plain_name(std::string_view name) {
  std::string plain;
  for (const char c : name) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte >= 0x80 || std::isalnum(byte) != 0) plain += static_cast<char>(std::tolower(byte));
  }
  return plain;
}

Role role_of(std::string_view name) {
  std::string plain = plain_name(name);
  for (const std::string_view noise : {"id", "name", "node", "vertex"}) {
    if (plain.ends_with(noise)) plain.resize(plain.size() - noise.size());
    if (plain.starts_with(noise)) plain.erase(0, noise.size());
  }
  const auto among = [&](std::initializer_list<std::string_view> words) {
    return std::ranges::find(words, plain) != words.end();
  };
  if (among({"source", "src", "from", "origin"})) return Role::source;
  if (among({"target", "tgt", "dst", "dest", "destination", "to"})) return Role::target;
  if (among({"weight", "cost", "length", "distance", "value"})) return Role::weight;
  return Role::none;
}

}  // namespace weft
