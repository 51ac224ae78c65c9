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
// With heartbeats, a policy holds no event back for more than this share of the failure timeout, or
// it would be a fault of its own.
constexpr int slacks_in_a_timeout = 8;

}  // namespace

/// Takes back the event of a fiber that is cancelled, so that it is no move to be tried.
class Timeline::Withdrawal {
 public:
  explicit Withdrawal(Timeline& timeline) : timeline_(timeline), sequence_(timeline.scheduled_) {}
  Withdrawal(const Withdrawal&) = delete;
  Withdrawal& operator=(const Withdrawal&) = delete;
  ~Withdrawal() {
    if (!timeline_.is_steered_) return;
    if (const std::optional<Event> event = timeline_.lanes_.take_numbered(sequence_))
      timeline_.take_action(*event);
  }

 private:
  Timeline& timeline_;
  std::uint64_t sequence_;
};

bool Timeline::later(const Event& a, const Event& b) {
  return std::tie(a.time, a.sequence) > std::tie(b.time, b.sequence);
}

void Timeline::schedule(Duration time, WorkerId worker, EventKind kind,
                        std::function<void()> action, WorkerId from) {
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
  add({time, scheduled_++, slot, worker, from, kind});
}

void Timeline::add(const Event& event) {
  if (!is_steered_) {
    heap_.push_back(event);
    std::ranges::push_heap(heap_, later);
    return;
  }
  lanes_.add(event);
  if (Lanes::move_of(event).kind == Move::Kind::frame) policy_->note_send(event.from, event.worker);
}

std::function<void()> Timeline::take_action(const Event& event) {
  free_actions_.push_back(event.action);
  return std::exchange(actions_[event.action], nullptr);
}

void Timeline::begin_computing(WorkerId worker, std::uint32_t workers, Scheduler& scheduler) {
  if (events_of_loading_) return;
  if (policy_ == nullptr) {
    events_of_loading_ = trace_.events;
    return;
  }
  loaded_.emplace_back(worker, scheduler.waker());
  // With heartbeats, one of the others may be gone.
  if (loaded_.size() == workers || longest_beat_ > Duration()) start_steering();
  scheduler.park();
  while (!events_of_loading_) scheduler.park();
}

void Timeline::start_steering() {
  events_of_loading_ = trace_.events;
  is_steered_ = true;
  std::vector<Event> events = std::exchange(heap_, {});
  // A frame that waits at the receiver's card is ahead of all that have yet to arrive.
  std::ranges::sort(events, {}, [](const Event& event) {
    return std::tuple(event.kind != EventKind::delivery, event.time, event.sequence);
  });
  for (const Event& event : events) add(event);
  for (const auto& entry : std::exchange(loaded_, {}))
    schedule(now(), entry.first, EventKind::yield, [waker = entry.second] { waker.wake(); });
}

void Timeline::end_computing() {
  trace_.computing_events = trace_.events - events_of_loading_.value_or(0);
  stop_steering();
}

void Timeline::stop_steering() {
  is_steered_ = false;
  for (Event& event : lanes_.take_all()) {
    event.time = std::max(event.time, now());
    event.sequence = scheduled_++;
    add(event);
  }
}

std::optional<Event> Timeline::take_picked() {
  const Moves enabled =
      lanes_.enabled(longest_beat_ > Duration() ? std::optional(longest_beat_ / slacks_in_a_timeout)
                                                : std::nullopt);
  const std::optional<Move> move = enabled.empty() ? std::nullopt : policy_->pick(enabled);
  if (!move) {
    stop_steering();
    return std::nullopt;
  }
  Event event = lanes_.take(*move);
  event.time = std::max(event.time, now() + Duration(1));
  const Move wake{event.worker, Move::Kind::wake};
  lets_worker_run_ = move->kind != Move::Kind::frame;
  if (lets_worker_run_ && lanes_.has(wake)) take_action(lanes_.take(wake));
  if (!lets_worker_run_ && !lanes_.has(wake))
    schedule(event.time, event.worker, EventKind::wake, [] {});
  return event;
}

std::optional<WorkerId> Timeline::step() {
  std::optional<Event> event = is_steered_ ? take_picked() : std::nullopt;
  if (!event) {
    if (heap_.empty()) return std::nullopt;
    std::ranges::pop_heap(heap_, later);
    event = heap_.back();
    heap_.pop_back();
    lets_worker_run_ = true;
  }
  const std::function<void()> action = take_action(*event);

  trace_.end = event->time;
  ++trace_.events;
  note(event->time.count());
  // Stored hashes know a yield as a timer.
  const EventKind kind = event->kind == EventKind::yield ? EventKind::timer : event->kind;
  note(std::uint64_t{raw(event->worker)} << 8 | raw(kind));
  action();
  return event->worker;
}

void Timeline::block_until(Duration time, WorkerId worker, EventKind kind, Scheduler& scheduler) {
  if (time <= now()) return;
  const Withdrawal withdrawal(*this);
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
