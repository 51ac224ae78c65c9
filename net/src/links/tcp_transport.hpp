#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "links/mesh.hpp"
#include "weft/core/fiber.hpp"
#include "weft/core/transport.hpp"

namespace weft::net {

/// One TCP connection per peer. The event loop must not run again once this is destroyed.
class TcpTransport final : public Transport {
 public:
  TcpTransport(Scheduler& scheduler, WorkerId self, Links links);
  ~TcpTransport() override;

  WorkerId self() const override { return self_; }
  std::uint32_t workers() const override { return static_cast<std::uint32_t>(links_.size()); }
  void send(WorkerId to, Bytes frame) override;
  Delivery receive() override;

  /// Sends an empty frame on each idle link. It needs no fiber.
  void pulse();
  /// Tells the peers that this worker has finished. Blocks until each has finished or is lost.
  void finish();

 private:
  struct Link;

  void enqueue(Link& link, std::uint32_t prefix, Bytes frame);
  void write_next(Link& link);
  void read_next(Link& link);
  void read_body(Link& link);
  void on_failure(Link& link);

  Scheduler& scheduler_;
  WorkerId self_;
  std::vector<std::unique_ptr<Link>> links_;
  std::deque<Delivery> inbox_;
  Signal arrival_;
  Signal progress_;
  bool finishing_ = false;
};

}  // namespace weft::net
