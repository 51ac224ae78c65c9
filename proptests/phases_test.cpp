// Update functions go through their phases alike on every engine, whatever befalls the job.
#include <doctest/doctest.h>

#include <set>

#include "analytics_reference.hpp"
#include "generators.hpp"
#include "programs.hpp"
#include "searches.hpp"
#include "weft/engines/protocol.hpp"

namespace weft::testing::phases {
namespace {

/// A user's protocol, which knows nothing of phases.
class Eager final : public protocol::Protocol<> {
 public:
  static protocol::Declaration declare() {
    return {
        .name = "eager", .isolation = protocol::Isolation::read_committed, .writes = Writes::edges};
  }
  using Protocol::Protocol;

  void on_turn() override {
    std::vector<LocalId> batch;
    while (site.has_task()) batch.push_back(site.take());
    site.run(batch);
    site.publish();
  }
};

constexpr std::array engines{"chromatic", "locking", "optimistic", "bounded", "eager"};

EngineRequest request_for(const std::string& name) {
  return {.name = name, .catalog = Catalog({.protocols = {protocol::of<Eager>()}})};
}

TEST_CASE("peeling in phases finds the plain core numbers on every engine") {
  CHECK(rc::check([] {
    TestGraph graph = *any_graph();
    graph.directed = graph.keep_self_loops = false;
    const PlainGraph plain(graph);
    RC_PRE(!plain.arcs.empty());
    Setup setup = *any_engine_setup();
    setup.engine = request_for(*rc::gen::elementOf(engines));
    RC_ASSERT(run_on_graph(setup, graph, peeling()).values == plain.by_id(plain_cores(plain)));
  }));
}

/// Returns how many runs went on from a snapshot.
std::uint64_t check_with_faults(const Plan& plan, const std::string& engine, SnapshotMode mode) {
  const Findings findings = run_search({.plan = plan,
                                        .engine = request_for(engine),
                                        .snapshot_mode = mode,
                                        .seeds = 20,
                                        .limits = {.max_vertices = 30},
                                        .shrinks = false,
                                        .threads = 2});
  CHECK_MESSAGE(findings.violations == 0, describe(findings));
  return findings.restores;
}

TEST_CASE("phases keep their promises through snapshots and drawn faults") {
  const auto check_on = [](const std::string& engine, SnapshotMode mode) {
    const bool writes_neighbors = engine != "bounded" && engine != "eager";
    const std::uint64_t restores =
        check_with_faults(peeling(), engine, mode) +
        check_with_faults(stirring_in_phases(writes_neighbors), engine, mode);
    CHECK_MESSAGE(restores > 0, engine);
  };
  for (const std::string engine : engines) check_on(engine, SnapshotMode::sync);
  check_on("locking", SnapshotMode::async);
}

/// A ring on three workers, with snapshots as often as they can be taken.
Scenario ring_job(const std::string& engine, bool asynchronous) {
  Scenario scenario{cluster_of({.workers = 3, .profile = "c5n"})};
  for (int v = 0; v < 7; ++v)
    scenario.graph.edges.push_back({std::to_string(v), std::to_string((v + 1) % 7)});
  const Plan plan = stirring_in_phases(false);
  const Choice choice = choose_engine(plan, request_for(engine));
  scenario.job.plan = plan;
  scenario.job.engine = choice.options;
  scenario.job.load.cut = choice.cut;
  scenario.job.snapshots.every = std::chrono::microseconds(1);
  scenario.job.snapshots.asynchronous = asynchronous;
  scenario.job.failure_timeout = std::chrono::milliseconds(20);
  scenario.cluster.profile.disk_access_us = scenario.cluster.profile.disk_sync_us = 10;
  scenario.properties = properties_of(plan, choice, {});
  return scenario;
}

/// Calls of `next_phase` count as updates, so some of these crashes are within a change.
void crash_at_each_update(Scenario scenario) {
  std::set<std::uint64_t> restored;
  for (std::uint64_t update = 1;; ++update) {
    scenario.job.faults = {parse_fault("crash:worker=1,update=" + std::to_string(update))};
    const Trial trial = try_scenario(scenario);
    if (trial.violation) FAIL(scenario.describe(), ": ", trial.violation->account);
    if (trial.report.faults_struck == 0) break;
    restored.insert(trial.report.restored_updates);
  }
  CHECK_MESSAGE(restored.size() >= 4, scenario.describe());
}

TEST_CASE("a crash at any update neither skips a change of phase nor repeats one") {
  for (const std::string engine : engines) crash_at_each_update(ring_job(engine, false));
  crash_at_each_update(ring_job("locking", true));
}

TEST_CASE("the disk engine refuses update functions with phases") {
  CHECK_THROWS_WITH_AS(choose_engine(peeling(), {"disk"}),
                       "the disk engine cannot run update functions that have a `next_phase`; use "
                       "an engine in memory",
                       InputError);
}

}  // namespace
}  // namespace weft::testing::phases
