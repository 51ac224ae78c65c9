// A protocol, a scheduler and a program, as a user would write them.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "weft/engines/protocol.hpp"

namespace weft::testing {

/// Runs one task at a time on the replicas as they are. At its fault point it runs the task a turn
/// later, or else breaks an invariant.
class Hasty final : public protocol::Protocol<> {
 public:
  static protocol::Declaration declare() {
    return {.name = "hasty",
            .isolation = protocol::Isolation::read_committed,
            .writes = Writes::edges,
            .pipeline = 7,
            .fault_points = {"dawdle"}};
  }

  explicit Hasty(protocol::Site& own, bool is_brittle = false)
      : Protocol(own), is_brittle_(is_brittle) {}

  void on_turn() override {
    if (!site.has_task()) return;
    const LocalId master = site.take();
    if (site.fault_point("dawdle")) {
      protocol::require(!is_brittle_, "it never dawdles");
      ++site.counter("dawdled");
      return site.put_back(master);
    }
    site.run({&master, 1});
    site.publish();
    ++site.counter("ran");
  }

 private:
  bool is_brittle_;
};

/// The highest id first.
struct Downward {
  std::vector<scheduler::Task> tasks{};

  void push(const scheduler::Task& task) { tasks.push_back(task); }
  std::optional<scheduler::Task> pop() {
    const auto highest = std::ranges::max_element(tasks, {}, &scheduler::Task::id);
    if (highest == tasks.end()) return std::nullopt;
    const scheduler::Task task = *highest;
    tasks.erase(highest);
    return task;
  }
};

/// Each vertex runs once, and takes one more than the most that a neighbour has.
struct Stairs {
  using Value = std::uint64_t;

  static Value init(const Vertex& /*vertex*/) { return 0; }
  static void update(Scope<Stairs>& scope) {
    Value most = 0;
    for (const auto link : scope.links()) most = std::max(most, link.value());
    scope.write() = most + 1;
  }
};

inline Extensions own_extensions() {
  return {{protocol::of<Hasty>()}, {scheduler::of<Downward>("downward")}};
}

}  // namespace weft::testing
