// A frame passes three queues, each first in, first out: the sender's card, its flow, and the
// receiver's card. They work on it at the same time, so a lone frame pays only for the slowest.
// Then comes a sampled delay, though no frame overtakes an earlier one on its link.
#include "network.hpp"

#include <algorithm>

namespace weft::sim {
namespace {

std::uint32_t weight_of(const Delivery& delivery) {
  return static_cast<std::uint32_t>(frame_prefix_bytes + delivery.frame.size());
}

}  // namespace

Network::Network(const Cluster& cluster, const std::vector<bool>& stragglers, Timeline& timeline)
    : timeline_(timeline),
      latency_(cluster, stragglers),
      flow_ns_per_byte_(8 / cluster.profile.flow_gbps),
      card_ns_per_byte_(8 / cluster.profile.card_gbps),
      frame_overhead_(from_nanoseconds(cluster.profile.frame_overhead_us * 1000)),
      hosts_(cluster.workers) {
  for (Host& host : hosts_) host.links.resize(cluster.workers);
}

void Network::send(WorkerId from, WorkerId to, Bytes frame, Scheduler& scheduler) {
  Link& link = hosts_[raw(from)].links[raw(to)];
  const Host& receiver = hosts_[raw(to)];
  const auto has_finished = [&] { return receiver.gone && !receiver.failed; };
  hosts_[raw(from)].credit.wait_until(scheduler, [&] {
    return frame.empty() || link.unreceived_bytes < link_window_bytes || link.known_lost ||
           has_finished();
  });
  if (link.known_lost) throw peer_lost(to);
  // A policy must learn of the frame, since in another order it would have been in time.
  if (has_finished() && !timeline_.is_steered()) return;
  timeline_.note(raw(to));
  timeline_.note(frame);
  Delivery delivery{from, false, std::move(frame)};
  link.unreceived_bytes += weight_of(delivery);
  dispatch(to, std::move(delivery));
}

void Network::dispatch(WorkerId to, Delivery delivery) {
  const WorkerId from = delivery.from;
  Host& sender = hosts_[raw(from)];
  Link& link = sender.links[raw(to)];
  const double bytes = weight_of(delivery);
  const Duration start = std::max(timeline_.now(), sender.egress_free) + frame_overhead_;
  sender.egress_free = start + from_nanoseconds(bytes * card_ns_per_byte_);
  link.flow_free = std::max(start, link.flow_free) + from_nanoseconds(bytes * flow_ns_per_byte_);
  const Duration delay = latency_.sample(from, to);
  link.last_arrival =
      std::max(link.last_arrival, std::max(sender.egress_free, link.flow_free) + delay);
  timeline_.schedule(
      link.last_arrival, to, EventKind::arrival,
      [this, to, delivery = std::move(delivery)]() mutable { arrive(to, std::move(delivery)); },
      from);
}

void Network::arrive(WorkerId at, Delivery delivery) {
  if (timeline_.is_steered()) return deliver(at, std::move(delivery));
  const WorkerId from = delivery.from;
  Host& host = hosts_[raw(at)];
  const Duration on_card = from_nanoseconds(weight_of(delivery) * card_ns_per_byte_);
  host.ingress_free = std::max(timeline_.now(), host.ingress_free + frame_overhead_ + on_card);
  if (host.ingress_free == timeline_.now()) return deliver(at, std::move(delivery));
  timeline_.schedule(
      host.ingress_free, at, EventKind::delivery,
      [this, at, delivery = std::move(delivery)]() mutable { deliver(at, std::move(delivery)); },
      from);
}

void Network::deliver(WorkerId at, Delivery delivery) {
  Host& host = hosts_[raw(at)];
  if (host.gone) return;
  timeline_.note(raw(delivery.from));
  if (delivery.lost) {
    host.links[raw(delivery.from)].known_lost = true;
    host.credit.notify();
  }
  host.inbox.push_back(std::move(delivery));
  host.arrival.notify();
}

Delivery Network::receive(WorkerId at, Scheduler& scheduler) {
  Host& host = hosts_[raw(at)];
  host.arrival.wait_until(scheduler, [&] { return !host.inbox.empty(); });
  Delivery delivery = std::move(host.inbox.front());
  host.inbox.pop_front();
  if (!delivery.lost) {
    std::uint32_t& unreceived = hosts_[raw(delivery.from)].links[raw(at)].unreceived_bytes;
    if (unreceived >= link_window_bytes) wake_sender(delivery.from);
    unreceived -= weight_of(delivery);
  }
  return delivery;
}

void Network::wake_sender(WorkerId sender) {
  timeline_.schedule(timeline_.now(), sender, EventKind::credit,
                     [this, sender] { hosts_[raw(sender)].credit.notify(); });
}

void Network::leave(WorkerId worker, bool failed) {
  Host& host = hosts_[raw(worker)];
  host.gone = true;
  host.failed = failed;
  host.inbox.clear();
  for (std::uint32_t peer = 0; peer < workers(); ++peer) {
    if (hosts_[peer].gone) continue;
    if (failed) {
      dispatch(WorkerId{peer}, {worker, true, {}});
    } else if (hosts_[peer].links[raw(worker)].unreceived_bytes >= link_window_bytes) {
      wake_sender(WorkerId{peer});
    }
  }
}

}  // namespace weft::sim
