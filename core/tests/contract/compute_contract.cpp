// The clock, the executor and the random streams.
#include <doctest/doctest.h>

#include <algorithm>
#include <atomic>
#include <string>
#include <vector>

#include "contract.hpp"

namespace weft::contract {
namespace {

using namespace std::chrono_literals;

constexpr Work heavy = 10'000'000;

TEST_CASE("sleepers wake in the order of their deadlines, and never early") {
  run_job(1, [](Runtime& runtime) {
    const Duration start = runtime.clock.now() + 100ms;
    std::vector<int> woken;
    std::vector<Fiber> sleepers;
    for (const int delay_ms : {30, 10, 20}) {
      sleepers.push_back(runtime.scheduler.spawn([&, delay_ms] {
        const Duration deadline = start + std::chrono::milliseconds(delay_ms);
        runtime.clock.sleep_until(deadline);
        CHECK(runtime.clock.now() >= deadline);
        woken.push_back(delay_ms);
      }));
    }
    for (Fiber& sleeper : sleepers) sleeper.join();
    CHECK(woken == std::vector{10, 20, 30});
  });
}

TEST_CASE("a cancelled timer neither fires nor holds up the job") {
  bool fired = false;
  run_job(1, [&](Runtime& runtime) {
    const Fiber timer = runtime.scheduler.spawn([&] {
      runtime.clock.sleep_for(1h);
      fired = true;
    });
    runtime.clock.sleep_for(1ms);
  });
  CHECK_FALSE(fired);
}

TEST_CASE("a parallel loop runs each task once, cheap or costly") {
  run_job(1, [](Runtime& runtime) {
    CHECK(runtime.executor.threads() == 2);
    for (const Work cost : {Work{0}, heavy}) {
      for (const std::size_t items : {0U, 1U, 1000U}) {
        std::vector<int> runs(items);
        runtime.executor.for_ranges(items, 7, cost, [&](std::size_t begin, std::size_t end) {
          for (std::size_t i = begin; i < end; ++i) ++runs.at(i);
        });
        CHECK(runs == std::vector<int>(items, 1));
      }
    }
  });
}

TEST_CASE("a loop that is costlier than it says still runs each task once") {
  run_job(1, [](Runtime& runtime) {
    std::vector<std::uint64_t> results(8);
    runtime.executor.for_ranges(results.size(), 1, 0, [&](std::size_t i, std::size_t) {
      for (int step = 0; step < 200'000; ++step) results[i] = mix(results[i] + 1);
    });
    CHECK(results[0] != 0);
    CHECK(std::ranges::count(results, results[0]) == 8);
  });
}

TEST_CASE("the exception of the lowest failing task reaches the caller") {
  run_job(1, [](Runtime& runtime) {
    const auto task = [](std::size_t i, std::size_t) {
      if (i % 10 == 3) throw InputError(std::to_string(i));
    };
    for (const Work cost : {Work{0}, heavy}) {
      CHECK_THROWS_WITH_AS(runtime.executor.for_ranges(100, 1, cost, task), "3", InputError);
    }
  });
}

TEST_CASE("other fibers run while a costly job does") {
  run_job(1, [](Runtime& runtime) {
    bool other_ran = false;
    const Fiber other = runtime.scheduler.spawn([&] { other_ran = true; });
    runtime.executor.run(heavy, [] {});
    CHECK(other_ran);
  });
}

TEST_CASE("no task runs after its loop was cancelled") {
  run_job(1, [](Runtime& runtime) {
    std::atomic<std::uint64_t> steps = 0;
    Fiber looping = runtime.scheduler.spawn([&] {
      runtime.executor.for_ranges(2000, 1, heavy, [&](std::size_t, std::size_t) {
        for (int i = 0; i < 5000; ++i) ++steps;
      });
    });
    runtime.clock.sleep_for(2ms);
    looping = Fiber();
    const std::uint64_t at_cancel = steps;
    runtime.clock.sleep_for(20ms);
    CHECK(steps == at_cancel);
  });
}

TEST_CASE("every worker derives the same streams from the job's seed") {
  run_job(2, [](Runtime& runtime) {
    const std::uint64_t drawn = runtime.random.stream("a", 1).next();
    CHECK(drawn == Random(7).stream("a", 1).next());
    CHECK(drawn != Random(8).stream("a", 1).next());
    CHECK(drawn != runtime.random.stream("b", 1).next());
    CHECK(drawn != runtime.random.stream("a", 2).next());
  });
}

}  // namespace
}  // namespace weft::contract
