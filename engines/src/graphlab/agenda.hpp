#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "graphlab/coloring.hpp"

namespace weft {

/// The chromatic engine's waiting tasks, by colour.
class Agenda {
 public:
  Agenda(const Colors& colors, std::uint32_t masters);

  void start(const VertexSet& active);
  void add(std::span<const detail::Task> tasks);
  /// The update functions that wait at each master. No colour may be open.
  Array<std::uint8_t> waiting() const;
  /// Empty if it has no task that waits.
  std::string describe(LocalId master) const;
  /// The least colour above `color` that has tasks, or the least of all.
  std::optional<std::uint32_t> next_color(std::optional<std::uint32_t> color) const;

  /// Takes out the tasks of a colour, by vertex. They are valid until the next call.
  std::span<const detail::Task> open(std::uint32_t color);
  /// Where the open colour's updates schedule themselves again, by vertex. That needs no merging.
  std::vector<detail::Task>& again() { return again_; }
  void close();

 private:
  struct Master {
    /// The place of its colour among those that this worker has.
    std::uint32_t slot;
    /// The update functions that others have scheduled.
    std::uint8_t functions;
  };
  struct Lists {
    Array<LocalId> woken;
    std::vector<detail::Task> again;
  };

  std::vector<std::uint32_t> colors_;
  Array<Master> masters_;
  std::vector<Lists> lists_;
  std::set<std::uint32_t> colors_with_tasks_;
  std::size_t open_slot_ = 0;
  std::vector<detail::Task> open_;
  std::vector<detail::Task> again_;
};

}  // namespace weft
