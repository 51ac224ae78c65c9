#pragma once

#include <string>

#include "weft/core/error.hpp"

namespace weft {

/// Asserts an invariant in every build. `claim` says what should have been true.
inline void check(bool holds, const char* claim) {
  if (!holds) [[unlikely]] {
    throw InvariantError(std::string("broken invariant: ") + claim);
  }
}

}  // namespace weft
