#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <nlohmann/json.hpp>

#include "histories/edn_reader.hpp"

namespace weft::sim {
namespace {

/// With JSON's escapes, and no more of them than are needed.
std::string escaped_text(const EdnValue& value) {
  const auto is_plain = [](char c) { return c >= ' ' && c <= '~' && c != '\\'; };
  if (std::ranges::all_of(value.text, is_plain)) return std::string(value.text);
  const bool is_string = value.kind == EdnValue::Kind::string;
  nlohmann::json json = nlohmann::json::parse(is_string ? value.text : "", nullptr, false);
  if (!json.is_string()) json = is_string ? value.name() : value.text;
  try {
    const std::string quoted = json.dump();
    return is_string ? quoted : quoted.substr(1, quoted.size() - 2);
  } catch (const nlohmann::json::type_error&) {
    throw BadLine(value.line, "the text is not UTF-8");
  }
}

}  // namespace

std::string_view EdnValue::name() const {
  if (kind == Kind::string) return text.substr(1, text.size() - 2);
  return text.substr(text.starts_with(':') ? 1 : 0);
}

std::optional<std::int64_t> EdnValue::integer() const {
  std::string_view digits = text;
  if (digits.starts_with('+')) digits.remove_prefix(1);
  if (digits.ends_with('N')) digits.remove_suffix(1);
  std::int64_t number = 0;
  const auto [last, error] = std::from_chars(digits.data(), digits.data() + digits.size(), number);
  if (error != std::errc() || last != digits.data() + digits.size()) return std::nullopt;
  return number;
}

const EdnValue* EdnValue::find(std::string_view key) const {
  const EdnValue* found = nullptr;
  for (Members at = begin(); at != end(); ++at) {
    const bool matches = (*at).name() == key;
    ++at;
    if (matches && found != nullptr)
      throw BadLine((*at).line, fmt::format("the key :{} comes twice", key));
    if (matches) found = &*at;
  }
  return found == nullptr || found->is_nil() ? nullptr : found;
}

std::string EdnValue::canonical() const {
  const auto bound = [&](std::size_t bytes) {
    if (bytes > max_key_bytes)
      throw BadLine(line, "a key, an element or a process may have 4,096 bytes at most");
  };
  bound(text.size());
  if (const auto number = integer()) return std::to_string(*number);
  if (kind == Kind::word || kind == Kind::string) return escaped_text(*this);
  if (kind != Kind::sequence)
    throw BadLine(line, "a key, an element or a process cannot be a map or a set");
  std::string members;
  for (const EdnValue& member : *this) {
    if (!members.empty()) members += ' ';
    members += member.canonical();
    bound(members.size());
  }
  return '[' + members + ']';
}

}  // namespace weft::sim
