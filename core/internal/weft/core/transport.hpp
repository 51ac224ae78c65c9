#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "weft/core/detail/codec.hpp"
#include "weft/core/detail/ids.hpp"
#include "weft/core/error.hpp"

namespace weft {

/// The largest frame that a transport carries or accepts.
inline constexpr std::size_t max_frame_bytes = std::size_t{4} << 20;
/// How far a sender may run ahead of its receiver, apart from what the network itself holds.
inline constexpr std::size_t link_window_bytes = std::size_t{4} << 20;
/// What a frame costs on a link beyond its own bytes.
inline constexpr std::size_t frame_prefix_bytes = 4;

struct Delivery {
  WorkerId from{};
  /// `from` has failed. It is reported once, and nothing from it follows. A worker that finishes
  /// its job is not lost: all that it sent arrives, and what is sent to it is dropped.
  bool lost = false;
  Bytes frame;
};

/// Ordered, reliable frames between the workers of a job.
class Transport {
 public:
  virtual ~Transport() = default;

  virtual WorkerId self() const = 0;
  virtual std::uint32_t workers() const = 0;

  /// Queues a frame for another worker. Blocks while that link's window is full, unless the frame
  /// is empty, and throws PeerLost once the worker is known to be lost.
  virtual void send(WorkerId to, Bytes frame) = 0;
  /// Blocks until a frame arrives or a peer is lost.
  virtual Delivery receive() = 0;
};

/// The error that stands for the loss of `peer`.
PeerLost peer_lost(WorkerId peer);
/// Checks the preconditions of `Transport::send`.
void check_sendable(const Transport& transport, WorkerId to, const Bytes& frame);

}  // namespace weft
