#include <doctest/doctest.h>

#include <vector>

#include "shared/task_queue.hpp"

namespace weft {
namespace {

/// Vertex i has the id 1000 + i, i edges in and 2i out.
LocalGraph graph_of_masters(std::uint32_t masters) {
  LocalGraph graph;
  graph.directed = true;
  graph.master_count = masters;
  for (std::uint32_t i = 0; i < masters; ++i) {
    graph.ids.push_back(GlobalId{1000 + i});
    graph.in_degrees.push_back(i);
    graph.out_degrees.push_back(2 * i);
  }
  return graph;
}

/// Pushes, pops one, pushes more, and returns the order of all pops.
std::vector<std::uint32_t> order_under(std::string_view scheduler) {
  const LocalGraph graph = graph_of_masters(200);
  TaskQueue queue(Catalog().scheduler(scheduler), graph);
  queue.push(LocalId{130}, 1);
  queue.push(LocalId{70}, 5);
  queue.push(LocalId{199}, 2);
  queue.push(LocalId{130}, 3);
  queue.push(LocalId{70}, 0);
  std::vector<std::uint32_t> order{raw(queue.pop())};
  queue.push(LocalId{3}, 2);
  while (!queue.empty()) order.push_back(raw(queue.pop()));
  return order;
}

TEST_CASE("each scheduler runs a waiting vertex once, in its own order") {
  using Order = std::vector<std::uint32_t>;
  CHECK(order_under("fifo") == Order{130, 70, 199, 3});
  CHECK(order_under("priority") == Order{70, 130, 199, 3});
  CHECK(order_under("sweep") == Order{70, 130, 199, 3});
  const LocalGraph graph = graph_of_masters(2);
  TaskQueue queue(Catalog().scheduler("priority"), graph);
  queue.push(LocalId{0}, 1);
  queue.push(LocalId{1}, 2);
  CHECK(queue.pop() == LocalId{1});
}

TEST_CASE("a raised priority overtakes, and a sweep comes round to what is behind it") {
  const LocalGraph graph = graph_of_masters(3);
  TaskQueue by_priority(Catalog().scheduler("priority"), graph);
  by_priority.push(LocalId{0}, 2);
  by_priority.push(LocalId{1}, 1);
  by_priority.push(LocalId{1}, 3);
  CHECK(by_priority.pop() == LocalId{1});
  by_priority.push(LocalId{1}, 0);
  CHECK(by_priority.pop() == LocalId{0});
  CHECK(by_priority.pop() == LocalId{1});
  TaskQueue sweep(Catalog().scheduler("sweep"), graph);
  sweep.push(LocalId{1}, 0);
  CHECK(sweep.pop() == LocalId{1});
  sweep.push(LocalId{0}, 0);
  CHECK(sweep.pop() == LocalId{0});
}

/// Keeps what it is given, and always pops `answer`.
struct Scripted {
  std::vector<scheduler::Task>* pushed;
  std::optional<scheduler::Task> answer;

  void push(const scheduler::Task& task) const { pushed->push_back(task); }
  std::optional<scheduler::Task> pop() const { return answer; }
};

TEST_CASE("a scheduler is told of a waiting vertex once, with its id and degrees") {
  const LocalGraph graph = graph_of_masters(5);
  std::vector<scheduler::Task> pushed;
  TaskQueue queue(scheduler::of<Scripted>("own", &pushed, std::nullopt), graph);
  queue.push(LocalId{3}, 1.5);
  queue.push(LocalId{3}, 4);
  REQUIRE(pushed.size() == 1);
  const auto [index, priority, id, in_degree, out_degree] = pushed.front();
  CHECK(std::tuple(index, priority, id, in_degree, out_degree) ==
        std::tuple(3U, 1.5F, 1003U, 3U, 6U));
  CHECK(queue.priority_of(LocalId{3}) == 4);
}

TEST_CASE("a scheduler that loses a task or makes one up is told the rule") {
  const LocalGraph graph = graph_of_masters(5);
  std::vector<scheduler::Task> pushed;
  const auto pop_twice = [&](std::optional<scheduler::Task> answer) {
    TaskQueue queue(scheduler::of<Scripted>("own", &pushed, answer), graph);
    for (const LocalId master : {LocalId{1}, LocalId{2}}) queue.push(master, 0);
    queue.pop();
    queue.pop();
  };
  CHECK_THROWS_WITH_AS(pop_twice(std::nullopt), doctest::Contains("pops every task"),
                       InvariantError);
  for (const std::uint32_t index : {0U, 1U, 5U, UINT32_MAX}) {
    CHECK_THROWS_WITH_AS(pop_twice(scheduler::Task{index}),
                         doctest::Contains("pops only what was pushed"), InvariantError);
  }
}

}  // namespace
}  // namespace weft
