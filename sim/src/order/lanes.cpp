#include "order/lanes.hpp"

#include <algorithm>
#include <utility>

#include "weft/core/check.hpp"

namespace weft::sim {

Move Lanes::move_of(const Event& event) {
  if (event.kind == EventKind::arrival || event.kind == EventKind::delivery)
    return {event.worker, Move::Kind::frame, raw(event.from)};
  if (event.kind == EventKind::timer) return {event.worker, Move::Kind::timer};
  return {event.worker, event.kind == EventKind::wake ? Move::Kind::wake : Move::Kind::work};
}

void Lanes::add(const Event& event) {
  const Move move = move_of(event);
  std::deque<Event>& lane = lanes_[move];
  lane.insert(move.kind == Move::Kind::frame
                  ? lane.end()
                  : std::ranges::upper_bound(lane, event.time, {}, &Event::time),
              event);
}

Moves Lanes::enabled(std::optional<Duration> slack) const {
  Duration earliest = Duration::max();
  for (const auto& [move, lane] : lanes_) earliest = std::min(earliest, lane.front().time);
  Moves moves;
  for (const auto& [move, lane] : lanes_) {
    if (!slack || lane.front().time - earliest <= *slack) moves.push_back(move);
  }
  return moves;
}

Event Lanes::take(const Move& move) {
  const auto lane = lanes_.find(move);
  check(lane != lanes_.end(), "a policy picks a move that is enabled");
  const Event event = lane->second.front();
  lane->second.pop_front();
  if (lane->second.empty()) lanes_.erase(lane);
  return event;
}

std::optional<Event> Lanes::take_numbered(std::uint64_t sequence) {
  for (auto& [move, lane] : lanes_) {
    const auto found = std::ranges::find(lane, sequence, &Event::sequence);
    if (found == lane.end()) continue;
    const Event event = *found;
    lane.erase(found);
    if (lane.empty()) lanes_.erase(move_of(event));
    return event;
  }
  return std::nullopt;
}

std::vector<Event> Lanes::take_all() {
  std::vector<Event> events;
  for (const auto& [move, lane] : std::exchange(lanes_, {}))
    events.insert(events.end(), lane.begin(), lane.end());
  return events;
}

}  // namespace weft::sim
