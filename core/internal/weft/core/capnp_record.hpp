// Cap'n Proto messages as the content of a journal's records.
#pragma once

#include "weft/core/capnp.hpp"

#include <capnp/serialize.h>

#include "weft/core/journal.hpp"

namespace weft {

inline capnp::Data::Reader as_data(ByteView bytes) {
  return {reinterpret_cast<const kj::byte*>(bytes.data()), bytes.size()};
}

inline ByteView view_of(capnp::Data::Reader data) {
  return {reinterpret_cast<const std::byte*>(data.begin()), data.size()};
}

/// A sealed record whose root `fill(Root::Builder)` has set. Tasks may call it.
template <class Root, class Fill>
Bytes seal_message(const Fill& fill, int level = 1) {
  capnp::MallocMessageBuilder message;
  fill(message.initRoot<Root>());
  const kj::Array<capnp::word> words = capnp::messageToFlatArray(message);
  return seal_record(view_of(words.asBytes()), level);
}

/// Returns `read(Root::Reader)` for a record. If that finds the message malformed, or a Reader in
/// it runs out of bytes, the journal is refused. Tasks may call it.
template <class Root, class Read>
auto read_message(const Journal& journal, std::size_t index, const Read& read) {
  const Bytes content = journal.record(index);
  try {
    // Twice the size lets a reader visit each field, but not loop on overlapping pointers.
    const capnp::ReaderOptions limits{.traversalLimitInWords = 1024 + content.size() / 4};
    capnp::FlatArrayMessageReader message(
        kj::arrayPtr(reinterpret_cast<const capnp::word*>(content.data()),
                     content.size() / sizeof(capnp::word)),
        limits);
    return read(message.getRoot<Root>());
  } catch (const kj::Exception&) {
    journal.refuse("a record is malformed");
  } catch (const InvariantError&) {
    journal.refuse("a record does not hold what it should");
  }
}

}  // namespace weft
