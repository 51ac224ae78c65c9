// Reads EDN, and JSON, which differs from it only by the colon after a key and by `null`.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "weft/core/error.hpp"

namespace weft::sim {

/// With `max_text_depth`, these bound the memory that one operation of a history takes.
inline constexpr std::size_t max_values_in_operation = 4'000'000;
inline constexpr std::size_t max_key_bytes = 4096;

/// A cause and its line. `parse_history` adds the file.
class BadLine : public InputError {
 public:
  BadLine(std::uint64_t line, const std::string& cause)
      : InputError(std::to_string(line) + ": " + cause) {}
};

/// In an array, a collection is followed by its members, and each of those by its own.
struct EdnValue {
  /// A word is a number, a keyword, a symbol or a character.
  enum class Kind : std::uint8_t { word, string, sequence, map, set };

  /// As it stands in the file, with its quotes; for a collection, nothing.
  std::string_view text;
  std::uint64_t line = 0;
  /// It and all within it.
  std::uint32_t extent = 1;
  Kind kind = Kind::word;

  bool is_nil() const { return kind == Kind::word && (text == "nil" || text == "null"); }
  /// A keyword without its colon, or a string without its quotes.
  std::string_view name() const;
  std::optional<std::int64_t> integer() const;

  class Members {
   public:
    explicit Members(const EdnValue* at) : at_(at) {}
    const EdnValue& operator*() const { return *at_; }
    Members& operator++() {
      at_ += at_->extent;
      return *this;
    }
    bool operator==(const Members&) const = default;

   private:
    const EdnValue* at_;
  };
  Members begin() const { return Members(this + 1); }
  Members end() const { return Members(this + extent); }

  /// In a map, the value of the key with this name; null if there is none, or it is nil.
  const EdnValue* find(std::string_view key) const;
  /// The same text for equal values, without control characters. Throws past `max_key_bytes`.
  std::string canonical() const;
};

/// Reads a series of values, which may lie within one vector or list. Tags are left out, and so
/// is whatever is discarded. Throws BadLine.
class EdnReader {
 public:
  explicit EdnReader(std::string_view text);

  /// Null at the end. The value lasts until the next call.
  const EdnValue* next();

 private:
  bool is_at_end() const { return at_ == text_.size(); }
  void advance();
  void skip_blanks();
  /// Blanks, comments and discarded values.
  void skip_ignored(std::size_t depth);
  void read_value(std::size_t depth);
  void read_dispatch(std::size_t depth);
  void read_collection(EdnValue::Kind kind, char closer, std::size_t depth);
  void read_string();
  std::string_view take_word();
  void add(const EdnValue& value);

  std::string_view text_;
  std::size_t at_ = 0;
  std::uint64_t line_ = 1;
  bool is_json_ = false;
  /// Of the vector or list around all values, while that is open.
  char closer_ = 0;
  std::uint64_t opening_line_ = 0;
  std::vector<EdnValue> values_;
};

}  // namespace weft::sim
