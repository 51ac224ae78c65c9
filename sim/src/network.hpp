#pragma once

#include <deque>
#include <vector>

#include "latency.hpp"
#include "timeline.hpp"
#include "weft/core/transport.hpp"

namespace weft::sim {

/// Every link of the cluster.
class Network {
 public:
  Network(const Cluster& cluster, const std::vector<bool>& stragglers, Timeline& timeline);

  std::uint32_t workers() const { return static_cast<std::uint32_t>(hosts_.size()); }
  /// As `Transport::send` and `Transport::receive`, for the worker whose scheduler is given.
  void send(WorkerId from, WorkerId to, Bytes frame, Scheduler& scheduler);
  Delivery receive(WorkerId at, Scheduler& scheduler);
  /// Takes a worker off the network. If it failed, its peers learn so after its last frames.
  void leave(WorkerId worker, bool failed);

 private:
  struct Link {
    Duration flow_free{};
    Duration last_arrival{};
    /// Sent, and not yet taken by the receiver.
    std::uint32_t unreceived_bytes = 0;
    bool known_lost = false;
  };
  struct Host {
    std::vector<Link> links;
    Duration egress_free{};
    Duration ingress_free{};
    std::deque<Delivery> inbox;
    Signal arrival;
    Signal credit;
    bool gone = false;
    bool failed = false;
  };

  /// Puts a frame, or the news of a loss, on its way.
  void dispatch(WorkerId to, Delivery delivery);
  void arrive(WorkerId at, Delivery delivery);
  void deliver(WorkerId at, Delivery delivery);
  void wake_sender(WorkerId sender);

  Timeline& timeline_;
  LatencyModel latency_;
  double flow_ns_per_byte_;
  double card_ns_per_byte_;
  Duration frame_overhead_;
  std::vector<Host> hosts_;
};

class NetworkTransport final : public Transport {
 public:
  NetworkTransport(Network& network, WorkerId self, Scheduler& scheduler)
      : network_(network), self_(self), scheduler_(scheduler) {}

  WorkerId self() const override { return self_; }
  std::uint32_t workers() const override { return network_.workers(); }
  void send(WorkerId to, Bytes frame) override {
    check_sendable(*this, to, frame);
    network_.send(self_, to, std::move(frame), scheduler_);
  }
  Delivery receive() override { return network_.receive(self_, scheduler_); }

 private:
  Network& network_;
  WorkerId self_;
  Scheduler& scheduler_;
};

}  // namespace weft::sim
