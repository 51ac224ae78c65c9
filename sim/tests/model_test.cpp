// What the simulator charges for the network, the cores and the disk.
#include <doctest/doctest.h>

#include <algorithm>
#include <set>

#include "latency.hpp"
#include "weft/core/collectives.hpp"
#include "weft/sim/simulate.hpp"

namespace weft::sim {
namespace {

using namespace std::chrono_literals;

Profile builtin(const std::string& name) {
  FileSystem none;
  return find_profile(name, none);
}

/// Four cores, 1 ms one way, 1 Gb/s a flow and 2 Gb/s a card.
Profile plain() {
  return {.cores = 4, .round_trips = {{50, 2000}}, .flow_gbps = 1, .card_gbps = 2};
}

Trace run(const Cluster& cluster, const WorkerMain& main) {
  FileSystem files;
  return simulate(cluster, files, main);
}

doctest::Approx near(double value, double share = 0.03) {
  return doctest::Approx(value).epsilon(share).scale(0);
}

/// The seconds that 125 MB, a gigabit, takes over each of `flows` at once.
double seconds_for(const std::vector<std::pair<std::uint32_t, std::uint32_t>>& flows) {
  const auto main = [&](Runtime& runtime) {
    const std::uint32_t self = raw(runtime.transport.self());
    for (int frame = 0; frame < 500; ++frame) {
      for (const auto& [from, to] : flows) {
        if (from == self) runtime.transport.send(WorkerId{to}, Bytes(250'000));
        if (to == self) runtime.transport.receive();
      }
    }
  };
  return to_seconds(run({plain(), 5}, main).end);
}

TEST_CASE("bandwidth is capped per flow, and per card in both directions") {
  CHECK(seconds_for({{0, 1}}) == near(1));
  CHECK(seconds_for({{0, 1}, {0, 2}, {3, 4}}) == near(1));
  CHECK(seconds_for({{0, 1}, {0, 2}, {0, 3}, {0, 4}}) == near(2));
  CHECK(seconds_for({{1, 0}, {2, 0}, {3, 0}, {4, 0}}) == near(2));
}

TEST_CASE("a barrier of two takes half a round trip") {
  const Trace trace = run({plain(), 2}, [](Runtime& runtime) {
    Messenger messenger(runtime);
    barrier(messenger);
  });
  CHECK(to_seconds(trace.end) == near(0.001));
}

TEST_CASE("no frame overtakes another, however wild the delays") {
  run({builtin("hostile"), 2}, [](Runtime& runtime) {
    for (int i = 0; i < 2000; ++i) {
      if (runtime.transport.self() == WorkerId{0}) {
        runtime.transport.send(WorkerId{1}, encode(i));
      } else {
        REQUIRE(decode<int>(runtime.transport.receive().frame) == i);
      }
    }
  });
}

TEST_CASE("delays follow the profile's percentiles, and the tail stays with the stragglers") {
  const Cluster cluster{builtin("m1.small"), 4000};
  const std::vector<bool> stragglers = draw_stragglers(cluster);
  LatencyModel model(cluster, stragglers);
  std::vector<double> round_trips_us;
  std::array<double, 2> in_tail{};
  std::array<double, 2> drawn{};
  for (std::uint32_t i = 0; i < 400'000; ++i) {
    const std::uint32_t node = i % cluster.workers;
    round_trips_us.push_back(2e6 * to_seconds(model.sample(WorkerId{node}, WorkerId{node})));
    drawn.at(stragglers[node] ? 1 : 0) += 1;
    in_tail.at(stragglers[node] ? 1 : 0) += round_trips_us.back() > 532.01 ? 1 : 0;
  }
  std::ranges::sort(round_trips_us);
  CHECK(round_trips_us[200'000] == near(426));
  CHECK(round_trips_us[396'000] == near(3580, 0.15));
  CHECK(round_trips_us[399'600] == near(13400, 0.3));
  CHECK((in_tail[1] / drawn[1]) / (in_tail[0] / drawn[0]) == near(10, 0.1));
}

TEST_CASE("work takes the time of its longest core, and more on a straggler") {
  const auto time_of = [](const Profile& profile, unsigned threads) {
    const auto main = [](Runtime& runtime) {
      runtime.executor.for_ranges(8, 1, 1000, [](std::size_t, std::size_t) {});
    };
    return run({profile, 1, threads}, main).end;
  };
  CHECK(time_of(plain(), 1) == 8us);
  CHECK(time_of(plain(), 3) == 3us);
  CHECK(time_of(plain(), 0) == 2us);
  CHECK(time_of(plain(), 8) == 2us);
  Profile slow = plain();
  slow.straggler_share = 1;
  slow.straggler_cpu_factor = 5;
  CHECK(time_of(slow, 0) == 10us);
}

TEST_CASE("the seed decides the order of a loop's tasks") {
  const auto order_for = [](std::uint64_t seed) {
    std::vector<std::size_t> order;
    run({plain(), 1, 0, seed}, [&](Runtime& runtime) {
      runtime.executor.for_ranges(20, 1, 1,
                                  [&](std::size_t i, std::size_t) { order.push_back(i); });
    });
    return order;
  };
  CHECK(order_for(1) == order_for(1));
  CHECK(order_for(1) != order_for(2));
}

TEST_CASE("the trace hash tells apart runs that differ in one byte or one nanosecond") {
  const auto hash_of = [](int sent, char written, Duration pause) {
    const auto main = [&](Runtime& runtime) {
      runtime.transport.send(WorkerId{1 - raw(runtime.transport.self())}, encode(sent));
      runtime.clock.sleep_for(pause);
      runtime.storage.append_to("log")->append(encode(written));
      runtime.transport.receive();
    };
    return run({plain(), 2}, main).hash;
  };
  CHECK(hash_of(0, 'a', 5ns) == hash_of(0, 'a', 5ns));
  CHECK(std::set{hash_of(0, 'a', 5ns), hash_of(1, 'a', 5ns), hash_of(0, 'b', 5ns),
                 hash_of(0, 'a', 6ns)}
            .size() == 4);
}

TEST_CASE("a job that cannot end is reported as a deadlock") {
  const auto main = [](Runtime& runtime) { runtime.transport.receive(); };
  CHECK_THROWS_WITH_AS(run({plain(), 3}, main), doctest::Contains("deadlock"), InvariantError);
}

TEST_CASE("the disk takes time, and forgets what was not synced") {
  FileSystem files;
  const Trace trace = simulate({plain()}, files, [](Runtime& runtime) {
    const auto journal = runtime.storage.append_to("journal");
    journal->append(Bytes(1'000'000));
    journal->sync();
    journal->append(bytes_of("lost"));
    runtime.storage.append_to("never synced")->append(bytes_of("lost"));
  });
  CHECK(to_seconds(trace.end) == near(0.01));
  files.lose_unsynced();
  CHECK(files.status("journal").bytes == 1'000'000);
  CHECK(files.status("never synced").kind == FileKind::missing);
}

}  // namespace
}  // namespace weft::sim
