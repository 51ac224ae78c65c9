#include "histories/edn_reader.hpp"

#include <fmt/core.h>

#include "weft/core/nesting.hpp"

namespace weft::sim {
namespace {

bool is_edn_blank(char c) { return c == ' ' || c == ',' || (c >= '\t' && c <= '\r'); }

bool is_closer(char c) { return c == ')' || c == ']' || c == '}'; }

bool ends_word(char c) {
  return is_edn_blank(c) || is_closer(c) || c == '(' || c == '[' || c == '{' || c == '"' ||
         c == ';';
}

void check_depth(std::size_t depth, std::uint64_t line) {
  if (depth > max_text_depth)
    throw BadLine(line, fmt::format("values nest more than {} deep", max_text_depth));
}

}  // namespace

EdnReader::EdnReader(std::string_view text) : text_(text) {
  skip_ignored(0);
  if (!is_at_end() && (text_[at_] == '[' || text_[at_] == '(')) {
    closer_ = text_[at_++] == '[' ? ']' : ')';
    opening_line_ = line_;
    skip_ignored(0);
  }
  // An operation's first key is a keyword in EDN, and a string in JSON.
  const std::size_t key = text_.find_first_not_of(" \t\r\n", at_ + 1);
  is_json_ = key != std::string_view::npos && text_[at_] == '{' && text_[key] == '"';
}

const EdnValue* EdnReader::next() {
  values_.clear();
  skip_ignored(0);
  if (closer_ != 0 && is_at_end())
    throw BadLine(opening_line_, "the list that opens here is never closed");
  if (closer_ != 0 && text_[at_] == closer_) {
    ++at_;
    closer_ = 0;
    skip_ignored(0);
    if (!is_at_end()) throw BadLine(line_, "text follows the list of operations");
  }
  if (is_at_end()) return nullptr;
  read_value(0);
  return values_.data();
}

void EdnReader::advance() {
  const char c = text_[at_++];
  if (c == '\n' || (c == '\r' && (is_at_end() || text_[at_] != '\n'))) ++line_;
}

void EdnReader::skip_blanks() {
  while (!is_at_end() && (is_edn_blank(text_[at_]) || text_[at_] == ';')) {
    if (text_[at_] == ';') {
      at_ = std::min(text_.find_first_of("\r\n", at_), text_.size());
    } else {
      advance();
    }
  }
}

void EdnReader::skip_ignored(std::size_t depth) {
  for (skip_blanks(); text_.substr(at_).starts_with("#_"); skip_blanks()) {
    check_depth(depth + 1, line_);
    at_ += 2;
    const std::size_t kept = values_.size();
    read_value(depth + 1);
    values_.resize(kept);
  }
}

void EdnReader::read_value(std::size_t depth) {
  skip_ignored(depth);
  if (is_at_end()) throw BadLine(line_, "the file ends where a value should be");
  const char c = text_[at_];
  if (is_closer(c)) throw BadLine(line_, fmt::format("expected a value, not {}", c));
  if (c == '"') return read_string();
  if (c == '#') return read_dispatch(depth);
  if (c == '{') return read_collection(EdnValue::Kind::map, '}', depth);
  if (c == '[' || c == '(')
    return read_collection(EdnValue::Kind::sequence, c == '[' ? ']' : ')', depth);
  add({take_word(), line_});
}

void EdnReader::read_dispatch(std::size_t depth) {
  const std::string_view rest = text_.substr(at_);
  if (rest.starts_with("#{")) {
    ++at_;
    return read_collection(EdnValue::Kind::set, '}', depth);
  }
  // Clojure also prints ##Inf and #'var, which stand alone.
  if (rest.starts_with("##") || rest.starts_with("#'")) return add({take_word(), line_});
  check_depth(depth + 1, line_);
  take_word();
  read_value(depth + 1);
}

void EdnReader::read_collection(EdnValue::Kind kind, char closer, std::size_t depth) {
  check_depth(depth + 1, line_);
  const std::size_t place = values_.size();
  const std::uint64_t line = line_;
  const char opener = text_[at_++];
  add({{}, line, 1, kind});
  bool is_key = kind == EdnValue::Kind::map;
  for (skip_ignored(depth + 1); is_at_end() || text_[at_] != closer; skip_ignored(depth + 1)) {
    if (is_at_end())
      throw BadLine(line, fmt::format("the {} that opens here is never closed", opener));
    if (is_closer(text_[at_]))
      throw BadLine(line_, fmt::format("expected {}, not {}", closer, text_[at_]));
    read_value(depth + 1);
    if (is_key && is_json_) {
      skip_blanks();
      if (is_at_end() || text_[at_] != ':') throw BadLine(line_, "expected a colon after a key");
      ++at_;
    }
    is_key = !is_key && kind == EdnValue::Kind::map;
  }
  if (kind == EdnValue::Kind::map && !is_key) throw BadLine(line, "a key of a map has no value");
  ++at_;
  values_[place].extent = static_cast<std::uint32_t>(values_.size() - place);
}

void EdnReader::read_string() {
  const std::size_t first = at_++;
  const std::uint64_t line = line_;
  for (bool is_escaped = false; is_at_end() || is_escaped || text_[at_] != '"'; advance()) {
    if (is_at_end()) throw BadLine(line, "the string that opens here is never closed");
    is_escaped = !is_escaped && text_[at_] == '\\';
  }
  add({text_.substr(first, ++at_ - first), line, 1, EdnValue::Kind::string});
}

std::string_view EdnReader::take_word() {
  const std::size_t first = at_++;
  if (text_[first] == '\\' && !is_at_end()) advance();  // A character, such as \] or \".
  while (!is_at_end() && !ends_word(text_[at_])) ++at_;
  return text_.substr(first, at_ - first);
}

void EdnReader::add(const EdnValue& value) {
  if (values_.size() == max_values_in_operation)
    throw BadLine(values_.front().line, "an operation may hold 4,000,000 values at most");
  values_.push_back(value);
}

}  // namespace weft::sim
