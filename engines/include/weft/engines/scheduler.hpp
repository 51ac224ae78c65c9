// A scheduler of your own: the order in which a worker runs its waiting vertices.
// docs/schedulers.md is the guide.
//
//   struct Mine {
//     void push(const weft::scheduler::Task&);        a vertex has begun to wait
//     std::optional<weft::scheduler::Task> pop();     takes one out, if it has any
//     void raise(const weft::scheduler::Task&);       optional: a waiting one's priority has risen
//   };
//   weft::main(argc, argv, program, {.schedulers = {weft::scheduler::of<Mine>("mine")}});
//
// Each worker has one, on one thread. Weft merges the requests for a vertex, so none is pushed
// again before it is popped. It is made anew after a recovery, and given all that wait.
#pragma once

#include <concepts>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "weft/core/detail/local_graph.hpp"

namespace weft::scheduler {

struct Task {
  /// The vertex's number on its worker, from 0 and without gaps. Of a popped task, Weft reads only
  /// this.
  std::uint32_t index = 0;
  /// The highest that was asked for while it waited.
  float priority = 0;
  /// What the members of `Vertex` with these names give.
  std::uint64_t id = 0;
  std::uint32_t in_degree = 0;
  std::uint32_t out_degree = 0;
};

namespace detail {

class Queue {
 public:
  virtual ~Queue() = default;
  virtual void push(std::uint32_t index, float priority) = 0;
  virtual void raise(std::uint32_t index, float priority) = 0;
  /// -1 if it has none. An optional would come back through memory, and stall.
  virtual std::int64_t pop() = 0;
};

/// A template, so that what a scheduler does not read of a task is not fetched.
template <class Own>
class QueueOf final : public Queue {
 public:
  QueueOf(const LocalGraph& graph, Own own) : graph_(graph), own_(std::move(own)) {}

  void push(std::uint32_t index, float priority) override { own_.push(task_of(index, priority)); }
  void raise([[maybe_unused]] std::uint32_t index, [[maybe_unused]] float priority) override {
    if constexpr (requires { &Own::raise; }) own_.raise(task_of(index, priority));
  }
  std::int64_t pop() override {
    const std::optional<Task> task = own_.pop();
    return task ? std::int64_t{task->index} : -1;
  }

 private:
  Task task_of(std::uint32_t index, float priority) const {
    return {index, priority, raw(graph_.ids[index]), graph_.in_degree(index),
            graph_.out_degrees[index]};
  }

  const LocalGraph& graph_;
  Own own_;
};

}  // namespace detail

/// A scheduler of any type. `scheduler::of` makes one.
struct AnyScheduler {
  /// For --scheduler: letters, digits and hyphens.
  std::string name;
  std::function<std::unique_ptr<detail::Queue>(const LocalGraph&)> make;
};

/// Each worker makes `Own{arguments...}`.
template <class Own, class... Arguments>
AnyScheduler of(std::string name, Arguments... arguments) {
  static_assert(
      requires(Own& own, const Task& task) { own.push(task); },
      "weft: a scheduler needs `void push(const weft::scheduler::Task&)`");
  static_assert(
      requires(Own& own) {
        { own.pop() } -> std::same_as<std::optional<Task>>;
      }, "weft: a scheduler needs `std::optional<weft::scheduler::Task> pop()`");
  return {std::move(name), [arguments...](const LocalGraph& graph) {
            return std::make_unique<detail::QueueOf<Own>>(graph, Own{arguments...});
          }};
}

}  // namespace weft::scheduler
