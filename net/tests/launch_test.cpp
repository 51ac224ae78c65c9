#include "weft/net/launch.hpp"

#include <doctest/doctest.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <set>

#include "weft/core/collectives.hpp"

namespace weft::net {
namespace {

bool has_children() { return ::waitpid(-1, nullptr, WNOHANG) >= 0; }

/// Worker 1 does `mishap`, worker 2 sleeps, and the others wait for both.
void launch_with(const std::function<void()>& mishap) {
  launch({4}, [&](Runtime& runtime) {
    Messenger messenger(runtime);
    barrier(messenger);
    if (messenger.self() == WorkerId{1}) mishap();
    if (messenger.self() == WorkerId{2}) runtime.clock.sleep_for(std::chrono::hours(1));
    barrier(messenger);
    return Bytes();
  });
}

TEST_CASE("each worker is a process of its own, and its result comes back") {
  const std::vector<Bytes> results = launch({3}, [](Runtime& runtime) {
    Messenger messenger(runtime);
    return encode(all_gather(messenger, std::vector{::getpid()}));
  });
  REQUIRE(results.size() == 3);
  const auto pids = decode<std::vector<pid_t>>(results[2]);
  CHECK(std::set{pids.at(0), pids.at(1), pids.at(2), ::getpid()}.size() == 4);
  CHECK_FALSE(has_children());
}

TEST_CASE("a worker's error reaches the caller with its type, and ends the others") {
  CHECK_THROWS_WITH_AS(launch_with([] { throw InputError("bad line"); }), "bad line", InputError);
  CHECK_THROWS_AS(launch_with([] { throw std::bad_alloc(); }), std::bad_alloc);
  CHECK_FALSE(has_children());
}

TEST_CASE("a worker that dies is named, and ends the others") {
  const doctest::Contains named("worker 1 (process");
  CHECK_THROWS_WITH_AS(launch_with([] { std::raise(SIGKILL); }), named, PeerLost);
  CHECK_THROWS_WITH_AS(launch_with([] { ::_exit(0); }), named, PeerLost);
  CHECK_FALSE(has_children());
}

}  // namespace
}  // namespace weft::net
