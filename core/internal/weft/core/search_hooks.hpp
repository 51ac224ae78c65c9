// What a worker tells a simulator that searches the orders of its events.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <utility>

#include "weft/core/detail/ids.hpp"

namespace weft {

/// One worker's line to the search. No call blocks.
class SearchHooks {
 public:
  virtual ~SearchHooks() = default;

  /// One of `ways`, counted from 0, of which the search may try each.
  virtual std::uint32_t choose(std::uint32_t ways) = 0;
  /// The worker goes on without a message from the workers below `end`, and might have done
  /// otherwise with one.
  virtual void note_miss(WorkerId end) = 0;
  /// A fiber waits for a message from that worker, or from any.
  virtual void begin_wait(std::optional<WorkerId> from) = 0;
  virtual void end_wait(std::optional<WorkerId> from) = 0;

  /// If every choice is 0, the order stays.
  template <class T>
  void permute(std::span<T> items) {
    for (; items.size() > 1; items = items.subspan(1))
      std::swap(items[0], items[choose(static_cast<std::uint32_t>(items.size()))]);
  }
};

}  // namespace weft
