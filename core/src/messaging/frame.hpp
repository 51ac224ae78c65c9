// Encodes and decodes the frames of frame.capnp.
#pragma once

#include <cstdint>
#include <vector>

#include "weft/core/messenger.hpp"

namespace weft {

struct Slice {
  std::uint32_t index = 0;
  bool continues = false;
  ByteView data;
};

struct Frame {
  Tag tag{};
  bool last = true;
  std::vector<Slice> slices;
};

/// What a slice adds to a frame beyond its data, at most.
inline constexpr std::size_t slice_overhead_bytes = 24;

Bytes encode_frame(const Frame& frame);
/// The slices point into `bytes`. Throws InvariantError if they are not a frame.
Frame decode_frame(const Bytes& bytes);

}  // namespace weft
