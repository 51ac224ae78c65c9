#include "timeline.hpp"

#include <xxhash.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "weft/core/check.hpp"

namespace weft::sim {
namespace {

// About 31 years: sums of a few such times still fit in 64 bits.
constexpr Duration horizon{1'000'000'000'000'000'000};

}  // namespace

bool Timeline::later(const Event& a, const Event& b) {
  return std::tie(a.time, a.sequence) > std::tie(b.time, b.sequence);
}

void Timeline::schedule(Duration time, WorkerId worker, EventKind kind,
                        std::function<void()> action) {
  check(time >= now(), "no event lies in the past");
  if (time >= horizon) throw InputError("the simulated run would take more than 31 years");
  const bool is_work =
      kind == EventKind::start || kind == EventKind::compute || kind == EventKind::disk;
  if (is_work || time - now() >= longest_beat_) busy_until_ = std::max(busy_until_, time);
  if (free_actions_.empty()) {
    free_actions_.push_back(static_cast<std::uint32_t>(actions_.size()));
    actions_.emplace_back();
  }
  const std::uint32_t slot = free_actions_.back();
  free_actions_.pop_back();
  actions_[slot] = std::move(action);
  heap_.push_back({time, scheduled_++, slot, worker, kind});
  std::ranges::push_heap(heap_, later);
}

std::optional<WorkerId> Timeline::step() {
  if (heap_.empty()) return std::nullopt;
  std::ranges::pop_heap(heap_, later);
  const Event event = heap_.back();
  heap_.pop_back();
  const std::function<void()> action = std::exchange(actions_[event.action], nullptr);
  free_actions_.push_back(event.action);

  trace_.end = event.time;
  ++trace_.events;
  note(event.time.count());
  note(std::uint64_t{raw(event.worker)} << 8 | raw(event.kind));
  action();
  return event.worker;
}

void Timeline::block_until(Duration time, WorkerId worker, EventKind kind, Scheduler& scheduler) {
  if (time <= now()) return;
  schedule(time, worker, kind, [waker = scheduler.waker()] { waker.wake(); });
  while (now() < time) scheduler.park();
}

void Timeline::note(std::uint64_t detail) {
  trace_.hash = RandomStream(trace_.hash ^ detail).next();
}

void Timeline::note(ByteView bytes) { note(XXH3_64bits(bytes.data(), bytes.size())); }

Duration from_nanoseconds(double nanoseconds) {
  const double capped = std::min(std::ceil(nanoseconds), static_cast<double>(horizon.count()));
  return Duration(static_cast<Duration::rep>(capped));
}

}  // namespace weft::sim
