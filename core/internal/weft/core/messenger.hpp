// Tagged messages of any size, carried as Cap'n Proto frames.
#pragma once

#include <cstdint>
#include <exception>
#include <map>
#include <utility>
#include <vector>

#include "weft/core/runtime.hpp"

namespace weft {

/// Names one step of a protocol, so that its messages are not taken for those of another.
enum class Tag : std::uint64_t {};

/// Small enough to stay in cache between packing and sending.
inline constexpr std::size_t usual_frame_bytes = std::size_t{320} << 10;

/// A piece of a message. What its index means is up to the protocol.
struct Part {
  std::uint32_t index = 0;
  Bytes data;
};

struct PartView {
  std::uint32_t index = 0;
  ByteView data;
};

/// A received message. Its parts point into its buffers, so it moves but is never copied.
struct Message {
  Message() = default;
  Message(Message&&) = default;
  Message& operator=(Message&&) = default;

  /// The data of a message that has exactly one part.
  ByteView body() const;

  WorkerId from{};
  std::vector<PartView> parts;
  std::vector<Bytes> buffers;
};

/// Takes over the receiving side of a worker's transport. It drains links into a mailbox, so a
/// protocol must bound how far one worker runs ahead of another, as the collectives do.
/// Once any peer is lost, every call that would wait throws PeerLost.
class Messenger {
 public:
  explicit Messenger(Runtime& runtime);
  Messenger(const Messenger&) = delete;
  Messenger& operator=(const Messenger&) = delete;

  Runtime& runtime() const { return runtime_; }
  Executor& executor() const { return runtime_.executor; }
  WorkerId self() const { return runtime_.transport.self(); }
  std::uint32_t workers() const { return runtime_.transport.workers(); }
  /// All that this worker has put on links so far.
  std::uint64_t bytes_sent() const { return bytes_sent_; }

  /// About how large its frames are from now on: 1 to `usual_frame_bytes`. Peers need not agree.
  void set_frame_bytes(std::size_t bytes) { frame_bytes_ = bytes; }

  /// A fresh tag. All workers get the same one, provided that they ask in the same order.
  Tag next_tag() { return Tag{tags_used_++}; }

  /// Blocks under back pressure. `to` may be this worker. Two fibers must not send to the same
  /// worker under the same tag at once.
  void send(WorkerId to, Tag tag, std::vector<Part> parts);
  void send(WorkerId to, Tag tag, Bytes body);
  /// Blocks until a message from `from` has arrived under `tag`.
  Message receive(WorkerId from, Tag tag);
  /// Blocks until a message from any worker has arrived under `tag`.
  Message receive_any(Tag tag);
  /// Blocks until `receive_any` would not, or until the clock shows `deadline`.
  void wait_for_any(Tag tag, Duration deadline);
  /// Whether `receive_any` would return at once. Throws if a peer is lost.
  bool has_message(Tag tag) const;

 private:
  using Address = std::pair<Tag, WorkerId>;
  struct Assembly {
    Message message;
    Bytes unfinished_part;
  };

  void pump();
  void accept(Delivery delivery);
  Message take(Address first, Address last);

  Runtime& runtime_;
  std::size_t frame_bytes_ = usual_frame_bytes;
  std::uint64_t tags_used_ = 0;
  std::uint64_t bytes_sent_ = 0;
  std::map<Address, Assembly> assembling_;
  std::multimap<Address, Message> mailbox_;
  std::exception_ptr failure_;
  Signal arrival_;
  Fiber pump_;
};

}  // namespace weft
