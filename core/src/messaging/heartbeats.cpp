// Silence is counted in this worker's own beats and not in time. So a worker that was itself
// stalled reads what has arrived before it blames anyone.
#include "weft/core/heartbeats.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "weft/core/durations.hpp"

namespace weft {
namespace {

// A large job would drown in heartbeats between all pairs, so each worker watches those near it.
constexpr std::uint32_t most_distance_watched = 32;
constexpr std::size_t farewell_bytes = 1;

}  // namespace

Heartbeats::Heartbeats(Runtime& runtime, Lifeline& lifeline, Duration timeout)
    : inner_(runtime.transport), clock_(runtime.clock), timeout_(timeout), missed_(workers()) {
  for (std::uint32_t step = 1; step < workers(); ++step) {
    if (std::min(step, workers() - step) <= most_distance_watched)
      watched_.push_back(WorkerId{(raw(self()) + step) % workers()});
  }
  if (!watched_.empty()) beating_ = lifeline.spawn([this] { beat(); });
}

Delivery Heartbeats::receive() {
  for (;;) {
    Delivery delivery = inner_.receive();
    int& missed = missed_[raw(delivery.from)];
    missed = delivery.frame.size() == farewell_bytes ? -1 : std::min(missed, 0);
    if (delivery.lost || delivery.frame.size() > farewell_bytes) return delivery;
  }
}

void Heartbeats::say_farewell() {
  beating_ = {};
  for (const WorkerId peer : watched_) {
    try {
      inner_.send(peer, Bytes(farewell_bytes));
    } catch (const PeerLost&) {
      continue;  // This worker's part is done, whatever has become of that one.
    }
  }
}

void Heartbeats::beat() {
  for (;;) {
    clock_.sleep_for(timeout_ / beats_per_timeout + Duration(1));
    for (const WorkerId peer : watched_) {
      int& missed = missed_[raw(peer)];
      if (missed < 0) continue;
      if (missed++ > beats_per_timeout) {
        throw PeerSilent(fmt::format("worker {} heard nothing from worker {} for {}", raw(self()),
                                     raw(peer), spell_duration(timeout_)));
      }
      inner_.send(peer, {});
    }
  }
}

}  // namespace weft
