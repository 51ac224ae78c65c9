// A lock table needs a Site, so a protocol tries it.
#include "protocols/lock_table.hpp"
#include "own_extensions.hpp"
#include "places.hpp"

namespace weft::testing {
namespace {

void try_the_order_of_grants(protocol::LockTable locks) {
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

class LockTrial final : public protocol::Protocol<> {
 public:
  static protocol::Declaration declare() { return {.name = "trial"}; }
  using Protocol::Protocol;

  void on_turn() override {
    if (!site.has_task()) return;
    try_the_order_of_grants(protocol::LockTable(site));
    const LocalId master = site.take();
    site.run({&master, 1});
  }
};

TEST_CASE("readers share a lock, and a waiting writer holds later readers back") {
  const RunOptions options{.engine = "trial", .extensions = {{protocol::of<LockTrial>()}}};
  CHECK(Context(Simulated{}).graph(Ids{0}, Ids{1}).run(Stairs{}, options).stats().updates == 2);
}

}  // namespace
}  // namespace weft::testing
