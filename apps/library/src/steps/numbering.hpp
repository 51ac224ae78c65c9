#pragma once

#include <cstdint>
#include <span>

#include "weft/core/array.hpp"
#include "weft/core/executor.hpp"

namespace weft {

struct KeyNumbers {
  /// Ascending.
  Array<std::uint64_t> distinct;
  /// Beside the keys: the place of each in `distinct`.
  Array<std::uint32_t> places;
};

/// Blocks. Throws Error for 2^32 distinct keys or more.
KeyNumbers number_keys(Executor& executor, std::span<const std::uint64_t> keys);

}  // namespace weft
