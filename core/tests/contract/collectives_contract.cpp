// Messages and collectives sit above the seam, and must behave alike over either runtime.
#include <doctest/doctest.h>

#include <atomic>
#include <string>
#include <vector>

#include "contract.hpp"
#include "weft/core/collectives.hpp"

namespace weft::contract {
namespace {

using namespace std::chrono_literals;

TEST_CASE("a message keeps its parts, be they empty, many or larger than a frame") {
  std::vector<Part> parts{{7, {}}, {3, Bytes(max_frame_bytes * 2 + 5)}};
  RandomStream random(1);
  for (std::byte& byte : parts[1].data) byte = static_cast<std::byte>(random.next());
  for (std::uint32_t i = 0; i < 200'000; ++i) parts.push_back({i, encode(i)});
  run_job(2, [&](Runtime& runtime) {
    Messenger messenger(runtime);
    const Tag tag = messenger.next_tag();
    messenger.send(WorkerId{0}, tag, parts);
    if (messenger.self() != WorkerId{0}) return;
    for (const std::uint32_t from : {0U, 1U}) {
      const Message message = messenger.receive(WorkerId{from}, tag);
      CHECK(std::ranges::equal(message.parts, parts, [](const PartView& got, const Part& sent) {
        return got.index == sent.index && std::ranges::equal(got.data, sent.data);
      }));
    }
  });
}

TEST_CASE("messages are found by tag, in whatever order they were sent") {
  run_job(2, [](Runtime& runtime) {
    Messenger messenger(runtime);
    const WorkerId other{1 - raw(messenger.self())};
    const Tag first = messenger.next_tag();
    const Tag second = messenger.next_tag();
    messenger.send(other, second, encode(2));
    messenger.send(other, first, encode(1));
    CHECK(decode<int>(messenger.receive(other, first).body()) == 1);
    CHECK(decode<int>(messenger.receive_any(second).body()) == 2);
  });
}

TEST_CASE("nobody leaves a barrier before everybody has entered it") {
  std::atomic<int> entered = 0;
  run_job(5, [&](Runtime& runtime) {
    Messenger messenger(runtime);
    for (std::uint32_t late = 0; late < 5; ++late) {
      if (raw(messenger.self()) == late) runtime.clock.sleep_for(20ms);
      ++entered;
      barrier(messenger);
      CHECK(entered >= 5 * (late + 1));
    }
  });
}

TEST_CASE("all-reduce combines in worker order, for any number of workers") {
  for (std::uint32_t workers = 1; workers <= 9; ++workers) {
    run_job(workers, [&](Runtime& runtime) {
      Messenger messenger(runtime);
      const std::string own = std::to_string(raw(messenger.self()));
      CHECK(all_reduce(messenger, own, std::plus()) == std::string("012345678", workers));
    });
  }
}

TEST_CASE("all-to-all delivers what is not empty, ordered by sender") {
  run_job(4, [](Runtime& runtime) {
    Messenger messenger(runtime);
    const std::uint32_t self = raw(messenger.self());
    std::vector<Bytes> outgoing(4);
    for (std::uint32_t to = 0; to <= self; ++to) outgoing[to] = encode(10 * self + to);
    const std::vector<Message> incoming = all_to_all(messenger, std::move(outgoing));
    REQUIRE(incoming.size() == 4 - self);
    for (std::uint32_t from = self; from < 4; ++from) {
      CHECK(incoming[from - self].from == WorkerId{from});
      CHECK(decode<std::uint32_t>(incoming[from - self].body()) == 10 * from + self);
    }
  });
}

TEST_CASE("a collective ends on every worker when one is lost") {
  std::atomic<int> released = 0;
  const auto main = [&](Runtime& runtime) {
    Messenger messenger(runtime);
    if (messenger.self() == WorkerId{2}) throw InputError("bad input");
    try {
      barrier(messenger);
    } catch (const PeerLost&) {
      ++released;
      throw;
    }
  };
  CHECK_THROWS_AS(run_job(5, main), InputError);
  CHECK(released == 4);
}

}  // namespace
}  // namespace weft::contract
