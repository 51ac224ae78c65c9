// Files as UTF-8 text, whatever their compression and encoding.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>

#include "weft/core/runtime.hpp"

namespace weft {

enum class Encoding : std::uint8_t { utf8, utf16le, utf16be };

/// How a file's bytes stand for its text.
struct Packaging {
  bool gzip = false;
  Encoding encoding = Encoding::utf8;

  /// Whether an offset in the file is an offset in the text.
  bool seekable() const { return !gzip && encoding == Encoding::utf8; }
};

class TextStream {
 public:
  virtual ~TextStream() = default;
  /// Blocks. Returns the count of bytes read, which is short only at the end.
  /// Throws InputError if the compression or the encoding is damaged.
  virtual std::size_t read(std::span<char> into) = 0;
};

/// Blocks. Tells by content alone.
Packaging detect_packaging(Runtime& runtime, const std::string& path);

std::unique_ptr<TextStream> open_text(Runtime& runtime, const std::string& path,
                                      Packaging packaging);

/// Blocks. Up to `count` more bytes.
std::string read_text(TextStream& stream, std::size_t count);

}  // namespace weft
