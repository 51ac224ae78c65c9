#include <doctest/doctest.h>

#include <atomic>
#include <vector>

#include "contract.hpp"

namespace weft::contract {
namespace {

using namespace std::chrono_literals;

Bytes patterned(std::size_t size, std::uint64_t salt) {
  Bytes frame(size);
  for (std::size_t i = 0; i < size; ++i) frame[i] = static_cast<std::byte>(i * 7 + salt);
  return frame;
}

TEST_CASE("frames arrive whole and in order from every peer, whatever their size") {
  const std::vector<std::size_t> sizes{0, 1, 70'000, 3, max_frame_bytes, 0, 5, 4096};
  run_job(3, [&](Runtime& runtime) {
    Transport& transport = runtime.transport;
    REQUIRE(transport.workers() == 3);
    Fiber sending = runtime.scheduler.spawn([&] {
      for (const std::size_t size : sizes) {
        for (const std::uint32_t step : {1U, 2U}) {
          transport.send(WorkerId{(raw(transport.self()) + step) % 3},
                         patterned(size, raw(transport.self())));
        }
      }
    });
    std::vector<std::size_t> seen(3);
    for (std::size_t i = 0; i < 2 * sizes.size(); ++i) {
      const Delivery delivery = transport.receive();
      REQUIRE_FALSE(delivery.lost);
      const std::uint32_t from = raw(delivery.from);
      CHECK((delivery.frame == patterned(sizes.at(seen.at(from)++), from)));
    }
    sending.join();
  });
}

TEST_CASE("a sender blocks while its receiver does not receive, and then goes on") {
  constexpr int frames = 128;
  std::atomic<int> sent = 0;
  run_job(2, [&](Runtime& runtime) {
    if (runtime.transport.self() == WorkerId{0}) {
      for (; sent < frames; ++sent) runtime.transport.send(WorkerId{1}, Bytes(1 << 20));
      return;
    }
    runtime.clock.sleep_for(700ms);
    CHECK(sent < frames / 2);
    for (int i = 0; i < frames; ++i) CHECK(runtime.transport.receive().frame.size() == 1 << 20);
  });
  CHECK(sent == frames);
}

TEST_CASE("a failed worker is reported to each peer, and its failure ends the job") {
  std::atomic<int> told = 0;
  const auto main = [&](Runtime& runtime) {
    if (runtime.transport.self() == WorkerId{1}) throw IoError("the disk caught fire");
    const Delivery delivery = runtime.transport.receive();
    if (delivery.lost && delivery.from == WorkerId{1}) ++told;
    CHECK_THROWS_WITH_AS(runtime.transport.send(WorkerId{1}, {}), "worker 1 was lost", PeerLost);
  };
  CHECK_THROWS_WITH_AS(run_job(3, main), "the disk caught fire", IoError);
  CHECK(told == 2);
}

TEST_CASE("a sender that is blocked on a failing worker is released") {
  const auto main = [](Runtime& runtime) {
    if (runtime.transport.self() == WorkerId{1}) {
      runtime.clock.sleep_for(200ms);
      throw IoError("gone");
    }
    const auto flood = [&] {
      for (int i = 0; i < 1000; ++i) runtime.transport.send(WorkerId{1}, Bytes(1 << 20));
    };
    CHECK_THROWS_AS(flood(), PeerLost);
  };
  CHECK_THROWS_AS(run_job(2, main), IoError);
}

TEST_CASE("a worker that finishes is not lost, and its last frames arrive") {
  run_job(3, [](Runtime& runtime) {
    const std::uint32_t self = raw(runtime.transport.self());
    if (self == 0) {
      runtime.clock.sleep_for(50ms);
      for (int i = 0; i < 20; ++i) runtime.transport.send(WorkerId{1}, Bytes(1 << 20));
      for (int i = 0; i < 2; ++i) CHECK(runtime.transport.receive().frame.size() == 1 << 20);
      return;
    }
    if (self == 2) runtime.clock.sleep_for(100ms);
    runtime.transport.send(WorkerId{0}, Bytes(1 << 20));
  });
}

TEST_CASE("a fiber that only yields lets frames in") {
  run_job(2, [](Runtime& runtime) {
    runtime.transport.send(WorkerId{1 - raw(runtime.transport.self())}, {});
    const Fiber receiving = runtime.scheduler.spawn([&] { runtime.transport.receive(); });
    while (!receiving.finished() && runtime.clock.now() < 20s) runtime.clock.yield();
    CHECK(receiving.finished());
  });
}

TEST_CASE("a frame that is too large or has no valid address is refused") {
  run_job(2, [](Runtime& runtime) {
    Transport& transport = runtime.transport;
    const WorkerId other{1 - raw(transport.self())};
    CHECK_THROWS_AS(transport.send(other, Bytes(max_frame_bytes + 1)), InvariantError);
    CHECK_THROWS_AS(transport.send(transport.self(), {}), InvariantError);
    CHECK_THROWS_AS(transport.send(WorkerId{2}, {}), InvariantError);
  });
}

}  // namespace
}  // namespace weft::contract
