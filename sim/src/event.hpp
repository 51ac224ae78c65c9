#pragma once

#include <cstdint>

#include "weft/core/clock.hpp"
#include "weft/core/detail/ids.hpp"

namespace weft::sim {

enum class EventKind : std::uint8_t {
  start,
  timer,
  compute,
  disk,
  arrival,
  delivery,
  credit,
  yield,
  wake
};

struct Event {
  Duration time;
  std::uint64_t sequence;
  std::uint32_t action;
  WorkerId worker;
  /// Of an arrival or a delivery.
  WorkerId from;
  EventKind kind;
};

}  // namespace weft::sim
