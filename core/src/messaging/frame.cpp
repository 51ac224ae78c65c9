#include "messaging/frame.hpp"

#include "weft/core/capnp.hpp"

#include <cstring>
#include <string>

#include "frame.capnp.h"
#include "weft/core/check.hpp"

namespace weft {
namespace {

constexpr std::size_t word_bytes = sizeof(capnp::word);

std::size_t words_of(const Frame& frame) {
  std::size_t words = 2 + capnp::sizeInWords<wire::Frame>();  // With the root and the list's tag.
  for (const Slice& slice : frame.slices) {
    words += capnp::sizeInWords<wire::Slice>() + (slice.data.size() + word_bytes - 1) / word_bytes;
  }
  return words;
}

}  // namespace

Bytes encode_frame(const Frame& frame) {
  const std::size_t words = words_of(frame);
  Bytes bytes(words * word_bytes);
  capnp::FlatMessageBuilder builder({reinterpret_cast<capnp::word*>(bytes.data()), words});
  auto root = builder.initRoot<wire::Frame>();
  root.setTag(raw(frame.tag));
  root.setLast(frame.last);
  auto slices = root.initSlices(static_cast<unsigned>(frame.slices.size()));
  for (unsigned i = 0; i < slices.size(); ++i) {
    const Slice& slice = frame.slices[i];
    slices[i].setIndex(slice.index);
    slices[i].setContinues(slice.continues);
    auto data = slices[i].initData(static_cast<unsigned>(slice.data.size()));
    if (!slice.data.empty()) std::memcpy(data.begin(), slice.data.data(), slice.data.size());
  }
  return bytes;
}

Frame decode_frame(const Bytes& bytes) {
  check(!bytes.empty() && bytes.size() % word_bytes == 0, "a frame is whole words");
  const kj::ArrayPtr<const capnp::word> segment(reinterpret_cast<const capnp::word*>(bytes.data()),
                                                bytes.size() / word_bytes);
  capnp::ReaderOptions limits;
  limits.traversalLimitInWords = 2 * segment.size();  // A small frame cannot pose as a large one.
  try {
    capnp::SegmentArrayMessageReader reader({&segment, 1}, limits);
    const auto root = reader.getRoot<wire::Frame>();
    Frame frame{Tag{root.getTag()}, root.getLast(), {}};
    for (const auto slice : root.getSlices()) {
      const auto data = slice.getData();
      frame.slices.push_back({slice.getIndex(), slice.getContinues(),
                              std::as_bytes(std::span(data.begin(), data.size()))});
    }
    return frame;
  } catch (const kj::Exception& error) {
    throw InvariantError(std::string("a frame is damaged: ") + error.getDescription().cStr());
  }
}

}  // namespace weft
