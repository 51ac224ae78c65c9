// On the wire a frame is a 32-bit length and that many bytes. A special length says goodbye; a
// connection that ends without it is a lost peer.
//
// Back pressure: a link stops reading while a window of its frames waits in the inbox, TCP passes
// that on to the sender's socket, and `send` blocks while a window waits to be written.
#include "tcp_transport.hpp"

#include <algorithm>
#include <array>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/read.hpp>
#include <boost/asio/write.hpp>

namespace weft::net {
namespace {

using asio::ip::tcp;

constexpr std::uint32_t goodbye = 0xffffffff;

std::size_t weight_of(const Bytes& frame) { return frame_prefix_bytes + frame.size(); }

/// As Asio's `transfer_all`, without its limit of 64 KiB a system call.
std::size_t in_one_piece(const ErrorCode& error, std::size_t /*done*/) {
  return error ? 0 : frame_prefix_bytes + max_frame_bytes;
}

}  // namespace

struct TcpTransport::Link {
  struct Outgoing {
    std::uint32_t prefix;
    Bytes frame;
  };
  enum class Peer : std::uint8_t { working, finished, lost };

  WorkerId id;
  tcp::socket socket;
  Peer peer = Peer::working;

  /// The first is being written.
  std::deque<Outgoing> outbox;
  std::size_t outbox_bytes = 0;

  std::uint32_t prefix = 0;
  Bytes incoming;
  std::size_t inbox_bytes = 0;
  bool reading_paused = false;
};

TcpTransport::TcpTransport(asio::io_context& events, Scheduler& scheduler, WorkerId self,
                           std::vector<Descriptor> sockets)
    : scheduler_(scheduler), self_(self), links_(sockets.size()) {
  for (std::uint32_t peer = 0; peer < links_.size(); ++peer) {
    if (peer == raw(self)) continue;
    links_[peer] = std::make_unique<Link>(
        Link{WorkerId{peer}, tcp::socket(events, tcp::v4(), sockets[peer].release())});
    links_[peer]->socket.set_option(tcp::no_delay(true));
    read_next(*links_[peer]);
  }
}

TcpTransport::~TcpTransport() = default;

void TcpTransport::send(WorkerId to, Bytes frame) {
  check_sendable(*this, to, frame);
  Link& link = *links_[raw(to)];
  progress_.wait_until(scheduler_, [&] {
    return frame.empty() || link.outbox_bytes < link_window_bytes ||
           link.peer != Link::Peer::working;
  });
  if (link.peer == Link::Peer::lost) throw peer_lost(to);
  if (link.peer == Link::Peer::finished) return;
  const auto size = static_cast<std::uint32_t>(frame.size());
  enqueue(link, size, std::move(frame));
}

Delivery TcpTransport::receive() {
  arrival_.wait_until(scheduler_, [&] { return !inbox_.empty(); });
  Delivery delivery = std::move(inbox_.front());
  inbox_.pop_front();
  if (!delivery.lost) {
    Link& link = *links_[raw(delivery.from)];
    link.inbox_bytes -= weight_of(delivery.frame);
    if (link.reading_paused) read_next(link);
  }
  return delivery;
}

void TcpTransport::pulse() {
  for (const auto& link : links_) {
    if (link && link->peer == Link::Peer::working && link->outbox.empty()) enqueue(*link, 0, {});
  }
}

void TcpTransport::finish() {
  finishing_ = true;
  for (const auto& link : links_) {
    if (!link || link->peer == Link::Peer::lost) continue;
    enqueue(*link, goodbye, {});
    if (link->reading_paused) read_next(*link);
  }
  // Closing with unread data would reset the connection, and the peer might lose our last frames.
  progress_.wait_until(scheduler_, [&] {
    return std::ranges::all_of(links_, [](const auto& link) {
      return !link || (link->peer != Link::Peer::working && link->outbox.empty());
    });
  });
}

void TcpTransport::enqueue(Link& link, std::uint32_t prefix, Bytes frame) {
  link.outbox_bytes += weight_of(frame);
  link.outbox.push_back({prefix, std::move(frame)});
  if (link.outbox.size() == 1) write_next(link);
}

void TcpTransport::write_next(Link& link) {
  const Link::Outgoing& next = link.outbox.front();
  const std::array<asio::const_buffer, 2> buffers{asio::buffer(&next.prefix, sizeof next.prefix),
                                                  asio::buffer(next.frame)};
  asio::async_write(link.socket, buffers, in_one_piece,
                    [this, &link](ErrorCode error, std::size_t) {
                      link.outbox_bytes -= weight_of(link.outbox.front().frame);
                      link.outbox.pop_front();
                      progress_.notify();
                      if (error) {
                        link.outbox.clear();
                        on_failure(link);
                      } else if (!link.outbox.empty()) {
                        write_next(link);
                      }
                    });
}

void TcpTransport::read_next(Link& link) {
  link.reading_paused = !finishing_ && link.inbox_bytes >= link_window_bytes;
  if (link.reading_paused || link.peer != Link::Peer::working) return;
  asio::async_read(link.socket, asio::buffer(&link.prefix, sizeof link.prefix),
                   [this, &link](ErrorCode error, std::size_t) {
                     if (link.peer != Link::Peer::working) return;
                     if (!error && link.prefix == goodbye) {
                       link.peer = Link::Peer::finished;
                       progress_.notify();
                     } else if (error || link.prefix > max_frame_bytes) {
                       on_failure(link);
                     } else {
                       read_body(link);
                     }
                   });
}

void TcpTransport::read_body(Link& link) {
  link.incoming = Bytes(link.prefix);
  asio::async_read(link.socket, asio::buffer(link.incoming), in_one_piece,
                   [this, &link](ErrorCode error, std::size_t) {
                     if (error || link.peer != Link::Peer::working) return on_failure(link);
                     if (!finishing_) {
                       link.inbox_bytes += weight_of(link.incoming);
                       inbox_.push_back({link.id, false, std::move(link.incoming)});
                       arrival_.notify();
                     }
                     read_next(link);
                   });
}

void TcpTransport::on_failure(Link& link) {
  if (link.peer != Link::Peer::working) return;
  link.peer = Link::Peer::lost;
  link.socket = tcp::socket(link.socket.get_executor());  // Closes the old one, and cannot throw.
  inbox_.push_back({link.id, true, {}});
  arrival_.notify();
  progress_.notify();
}

}  // namespace weft::net
