#pragma once

#include <deque>
#include <map>
#include <vector>

#include "event.hpp"
#include "weft/sim/order.hpp"

namespace weft::sim {

/// The future events while a policy picks among them: a queue for each move. Frames are in the
/// order in which they were added, and the others in that of their times.
class Lanes {
 public:
  static Move move_of(const Event& event);

  void add(const Event& event);
  bool has(const Move& move) const { return lanes_.contains(move); }
  /// Sorted. It leaves out those that are due more than `slack` after the earliest.
  Moves enabled(std::optional<Duration> slack) const;
  /// It must have that move.
  Event take(const Move& move);
  std::optional<Event> take_numbered(std::uint64_t sequence);
  /// Each queue in its order.
  std::vector<Event> take_all();

 private:
  /// None is empty.
  std::map<Move, std::deque<Event>> lanes_;
};

}  // namespace weft::sim
