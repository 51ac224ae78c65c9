#include "weft/core/runtime.hpp"

#include <fmt/core.h>
#include <xxhash.h>

#include "weft/core/check.hpp"

namespace weft {

RandomStream Random::stream(std::string_view purpose, std::uint64_t index) const {
  return RandomStream(
      mix(XXH3_64bits_withSeed(purpose.data(), purpose.size(), seed_) ^ mix(index)));
}

PeerLost peer_lost(WorkerId peer) { return PeerLost{fmt::format("worker {} was lost", raw(peer))}; }

void check_sendable(const Transport& transport, WorkerId to, const Bytes& frame) {
  check(raw(to) < transport.workers() && to != transport.self(), "a frame goes to another worker");
  check(frame.size() <= max_frame_bytes, "a frame fits the size limit");
}

void rethrow_root_cause(std::span<const std::exception_ptr> failures) {
  std::exception_ptr first_loss;
  for (const std::exception_ptr& failure : failures) {
    try {
      if (failure) std::rethrow_exception(failure);
    } catch (const PeerLost&) {
      if (!first_loss) first_loss = failure;
    }
  }
  if (first_loss) std::rethrow_exception(first_loss);
}

}  // namespace weft
