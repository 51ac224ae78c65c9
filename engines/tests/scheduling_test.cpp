#include <doctest/doctest.h>

#include <vector>

#include "graphlab/lock_table.hpp"
#include "shared/task_queue.hpp"

namespace weft {
namespace {

/// Pushes, pops one, pushes more, and returns the order of all pops.
std::vector<std::uint32_t> order_under(Schedule schedule) {
  TaskQueue queue(schedule, 200);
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
  CHECK(order_under(Schedule::fifo) == Order{130, 70, 199, 3});
  CHECK(order_under(Schedule::priority) == Order{70, 130, 199, 3});
  CHECK(order_under(Schedule::sweep) == Order{70, 130, 199, 3});
  TaskQueue queue(Schedule::priority, 2);
  queue.push(LocalId{0}, 1);
  queue.push(LocalId{1}, 2);
  CHECK(queue.pop() == LocalId{1});
}

TEST_CASE("readers share a lock, and a waiting writer holds later readers back") {
  LockTable locks(1);
  const LocalId lock{0};
  CHECK(locks.acquire(lock, false, 0));
  CHECK(locks.acquire(lock, false, 1));
  CHECK_FALSE(locks.acquire(lock, true, 2));
  CHECK_FALSE(locks.acquire(lock, false, 3));
  CHECK_FALSE(locks.acquire(lock, false, 4));
  std::vector<std::uint32_t> granted;
  locks.release(lock, granted);
  CHECK(granted.empty());
  locks.release(lock, granted);
  CHECK(granted == std::vector<std::uint32_t>{2});
  locks.release(lock, granted);
  CHECK(granted == std::vector<std::uint32_t>{2, 3, 4});
}

}  // namespace
}  // namespace weft
