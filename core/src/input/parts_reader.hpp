#pragma once

#include <cstdint>
#include <string>

#include "weft/core/load.hpp"

namespace weft {

/// A file of vertex and part, with each vertex once.
struct PartRows {
  /// As the file spells them, in UTF-8.
  Array<std::string> vertices;
  Array<std::uint64_t> parts;
};

/// Blocks. Reads the options' file of parts. Throws InputError with the file and the line.
PartRows read_parts(Runtime& runtime, const LoadOptions& options);

}  // namespace weft
