#include "weft/core/fiber.hpp"

#include <doctest/doctest.h>

#include <memory>
#include <string>

#include "weft/core/error.hpp"

namespace weft {
namespace {

TEST_CASE("fibers run in the order in which they became ready") {
  Scheduler scheduler;
  Signal signal;
  bool open = false;
  std::string log;
  const auto waiter = [&](char name) {
    return scheduler.spawn([&, name] {
      log += name;
      signal.wait_until(scheduler, [&] { return open; });
      log += name;
    });
  };
  const Fiber first = waiter('a');
  const Fiber second = waiter('b');
  signal.notify();
  scheduler.run_ready();
  CHECK(log == "ab");
  open = true;
  signal.notify();
  scheduler.run_ready();
  CHECK(log == "abab");
  CHECK(first.finished());
}

TEST_CASE("destroying a fiber unwinds it and the fibers that it owns") {
  Scheduler scheduler;
  std::weak_ptr<int> held;
  Waker stale;
  Fiber outer = scheduler.spawn([&] {
    Fiber inner = scheduler.spawn([&] {
      const auto resource = std::make_shared<int>();
      held = resource;
      stale = scheduler.waker();
      scheduler.park();
      FAIL("a cancelled fiber went on");
    });
    inner.join();
  });
  scheduler.run_ready();
  CHECK_FALSE(held.expired());
  outer = Fiber();
  CHECK(held.expired());
  stale.wake();
  scheduler.run_ready();
}

TEST_CASE("a fiber that is destroyed before it starts never runs") {
  Scheduler scheduler;
  bool ran = false;
  static_cast<void>(scheduler.spawn([&] { ran = true; }));
  scheduler.run_ready();
  CHECK_FALSE(ran);
}

TEST_CASE("blocking inside a catch block is caught, and join reports it") {
  Scheduler scheduler;
  Fiber fiber = scheduler.spawn([&] {
    try {
      throw InputError("handled");
    } catch (const InputError&) {
      scheduler.park();
    }
  });
  scheduler.run_ready();
  CHECK_THROWS_WITH_AS(fiber.join(), doctest::Contains("catch block"), InvariantError);
}

}  // namespace
}  // namespace weft
