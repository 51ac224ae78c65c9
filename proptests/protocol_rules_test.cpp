// A protocol that breaks a rule of the interface is told which, and one that keeps them all is
// never accused.
#include <doctest/doctest.h>

#include <array>
#include <functional>
#include <weft/algorithms.hpp>
#include <weft/weft.hpp>

namespace weft::protocol {
namespace {

struct Echo {};

/// Does what it is given in each turn.
class Scripted final : public Protocol<Echo> {
 public:
  using Script = std::function<void(Scripted&)>;

  static Declaration declare() { return {.name = "scripted", .fault_points = {"known"}}; }

  Scripted(Site& own, Script turn, Script echo)
      : Protocol(own), turn_(std::move(turn)), echo_(std::move(echo)) {}

  void on_turn() override { turn_(*this); }
  void on_message(WorkerId /*from*/, const Echo& /*echo*/) override { echo_(*this); }
  void on_timer(std::uint64_t /*token*/) override { echo_(*this); }

 private:
  Script turn_;
  Script echo_;
};

/// Each vertex runs three times.
struct RunsThrice {
  using Value = std::uint32_t;

  Value init(const Vertex& /*vertex*/) const { return 0; }
  void update(Scope<RunsThrice>& scope) const {
    for (const auto link : scope.links()) static_cast<void>(link.value());
    if (++scope.write() < 3) scope.schedule();
  }
};

/// Vertex 0 adds 1 to each of its neighbours, 200 times. Nothing else writes.
struct LoneWriter {
  using Value = std::uint32_t;
  static constexpr Writes writes = Writes::neighbors;

  Value init(const Vertex& /*vertex*/) const { return 0; }
  bool starts_active(const Vertex& vertex, Value /*value*/) const { return vertex.id() == 0; }
  void update(Scope<LoneWriter>& scope) const {
    for (const auto link : scope.links()) ++link.write();
    if (++scope.write() < 200) scope.schedule();
  }
};

AnyProtocol scripted(Scripted::Script turn, Scripted::Script echo = [](Scripted&) {}) {
  return of<Scripted>(std::move(turn), std::move(echo));
}

CheckResult check_with(const AnyProtocol& protocol, std::uint64_t seeds = 4) {
  return weft::check(RunsThrice{}, {.engine = "scripted",
                                    .seeds = seeds,
                                    .limits = {.max_vertices = 12},
                                    .extensions = {{protocol}}});
}

std::vector<LocalId> take_all(Site& site) {
  std::vector<LocalId> batch;
  while (site.has_task()) batch.push_back(site.take());
  return batch;
}

void run_all(Scripted& own) {
  own.site.run(take_all(own.site));
  own.site.publish();
}

void expect(const char* words, const AnyProtocol& protocol) {
  const CheckResult result = check_with(protocol);
  CHECK(result.violations > 0);
  CHECK_MESSAGE(result.report.find(words) != std::string::npos, words, " in ", result.report);
}

/// The mistake is made with a task that has just been taken.
void expect_of_task(const char* words, const std::function<void(Site&, LocalId)>& mistake) {
  expect(words, scripted([mistake](Scripted& own) {
           if (own.site.has_task()) mistake(own.site, own.site.take());
         }));
}

constexpr LocalId nowhere{1'000'000};

TEST_CASE("a protocol that keeps the rules passes, with faults and snapshots") {
  const CheckResult result = check_with(scripted(run_all), 60);
  CHECK_MESSAGE(result.violations == 0, result.report);
  CHECK(result.updates_checked > 500);
}

TEST_CASE("a call out of turn with a task's state names its rule") {
  expect("`take` is called only if", scripted([](Scripted& own) {
           take_all(own.site);
           own.site.take();
         }));
  expect_of_task("take a task that is attempted", [](Site& site, LocalId v) { site.commit(v); });
  expect_of_task("take a task that is attempted", [](Site& site, LocalId v) {
    site.attempt({&v, 1});
    site.abort(v);
    site.uses_of(v);
  });
  expect_of_task("each once", [](Site& site, LocalId v) { site.run(std::array{v, v}); });
  expect_of_task("each once", [](Site& site, LocalId v) {
    site.put_back(v);
    site.attempt({&v, 1});
  });
  expect_of_task("`put_back` takes", [](Site& site, LocalId v) {
    site.attempt({&v, 1});
    site.put_back(v);
  });
  expect_of_task("each once", [](Site& site, LocalId v) {
    try {
      site.attempt(std::array{v, v});
    } catch (const Error&) {
      site.commit(v);
    }
  });
  expect("`take` is called only if", scripted([](Scripted& own) {
           run_all(own);
           try {
             for (;;) own.site.take();
           } catch (const Error&) {
             run_all(own);
           }
         }));
  expect("only in `on_turn`",
         scripted([](Scripted& own) { own.send(own.site.self(), Echo{}); }, run_all));
}

TEST_CASE("a number that this worker lacks is refused by every call that takes one") {
  const std::vector<std::function<void(Site&)>> calls{
      [](Site& site) { site.id_of(nowhere); },
      [](Site& site) { site.master_of(nowhere); },
      [](Site& site) { site.next_replica(nowhere); },
      [](Site& site) { site.masters_in_scope(nowhere); },
      [](Site& site) { site.ghosts_of(LocalId{site.masters()}); },
      [](Site& site) { site.color_of(nowhere); },
      [](Site& site) { site.put_back(nowhere); },
      [](Site& site) { site.run({&nowhere, 1}); },
      [](Site& site) { site.commit(nowhere); },
      [](Site& site) { site.refresh(nowhere, site.self()); }};
  for (const auto& call : calls)
    expect("its number", scripted([call](Scripted& own) { call(own.site); }));
  expect("a PerMaster is indexed",
         scripted([](Scripted& own) { PerMaster<int>{own.site}[nowhere] = 1; }));
  expect("a worker of the job",
         scripted([](Scripted& own) { own.send(WorkerId{own.site.workers()}, Echo{}); }));
  expect_of_task("has a ghost", [](Site& site, LocalId v) { site.refresh(v, site.self()); });
  expect_of_task("`version_of` takes",
                 [](Site& site, LocalId v) { site.version_of({site.master_of(v), 77}); });
  expect_of_task("a fault point is declared", [](Site& site, LocalId) { site.fault_point("new"); });
  expect_of_task("a timer's delay",
                 [](Site& site, LocalId) { site.set_timer(std::chrono::seconds(-1), 0); });
}

TEST_CASE("a protocol that never ends its tasks is stopped") {
  const CheckResult idle = check_with(scripted([](Scripted&) {}));
  CHECK(idle.violations == 4);
  CHECK_MESSAGE(idle.report.find("every task comes to an end") != std::string::npos, idle.report);
  const auto echo = [](Scripted& own) { own.send(own.site.self(), Echo{}); };
  const CheckResult busy = check_with(scripted(echo), 1);
  CHECK_MESSAGE(busy.report.find("without a commit") != std::string::npos, busy.report);
}

TEST_CASE("a protocol cannot vouch for itself") {
  AnyProtocol boaster = scripted(run_all);
  boaster.declaration.isolation = Isolation::serializable;
  expect("No serial order", boaster);

  boaster.declaration.isolation = Isolation::read_committed;
  boaster.declaration.is_exclusive = true;
  CHECK_THROWS_AS(check_with(boaster), InputError);

  boaster = scripted(run_all);
  boaster.declaration.bounds_staleness = true;
  expect("at most once in a round", boaster);

  boaster = scripted([](Scripted& own) {
    run_all(own);
    own.site.end_round();
  });
  boaster.declaration.bounds_staleness = true;
  const CheckResult result = check_with(boaster, 40);
  CHECK_MESSAGE(result.report.find("rounds") != std::string::npos, result.report);
  CHECK(result.violations > 0);
}

TEST_CASE("an old value that comes back to its writer does not replace a newer one") {
  const auto slowly = [](Scripted& own) {
    own.site.charge(20'000);
    run_all(own);
  };
  const std::vector<std::uint64_t> leaves{1, 2, 3, 4, 5, 6, 7, 8};
  const Table table =
      Context(Simulated{.workers = 3})
          .graph(std::vector<std::uint64_t>(leaves.size(), 0), leaves)
          .run(LoneWriter{}, {.engine = "scripted", .extensions = {{scripted(slowly)}}});
  CHECK(std::ranges::count(table.column<std::uint64_t>("value"), 200) == 9);
}

TEST_CASE("a timer fires after its delay unless it is cancelled, and the job waits for it") {
  constexpr std::chrono::milliseconds delay(250);
  const auto wait = [&](Scripted& own) {
    std::uint64_t& state = own.site.counter("state");
    if (state == 0) {
      own.site.set_timer(delay, ++state);
      own.site.set_timer(delay / 2, 99);
      own.site.cancel_timers(99);
    }
    if (state == 2) run_all(own);
  };
  const auto wake = [&](Scripted& own) {
    CHECK(own.site.now() >= delay);
    ++own.site.counter("state");
  };
  const std::vector<std::uint64_t> sources{0, 1, 2};
  const std::vector<std::uint64_t> targets{1, 2, 3};
  for (const Context& context : {Context(), Context(Simulated{.workers = 3})}) {
    const Table table =
        context.graph(sources, targets)
            .run(RunsThrice{}, {.engine = "scripted", .extensions = {{scripted(wait, wake)}}});
    CHECK(std::ranges::count(table.column<std::uint64_t>("value"), 3) == 4);
  }
}

}  // namespace
}  // namespace weft::protocol
