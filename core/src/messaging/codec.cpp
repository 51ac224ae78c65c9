#include "weft/core/detail/codec.hpp"

#include <algorithm>

namespace weft {

void Writer::make_room(std::size_t count) {
  // Small steps keep untouched memory untouched; the vector's capacity still doubles.
  const std::size_t step = std::clamp<std::size_t>(size_, 64, 4096);
  bytes_.resize(size_ + std::max(count, step));
}

void Reader::refuse() {
  throw InvariantError("a message does not match the lengths that it states");
}

}  // namespace weft
