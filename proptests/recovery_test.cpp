// Whatever befalls a job, and whenever, it ends in the right result by a serializable history.
#include <doctest/doctest.h>

#include <set>

#include "harness.hpp"
#include "programs.hpp"
#include "searches.hpp"

namespace weft::testing {
namespace {

using namespace std::chrono_literals;

/// Every seed takes snapshots and has a crash.
EngineResult check_survives(const Plan& plan, const EngineRequest& engine,
                            SnapshotMode mode = SnapshotMode::sync, std::uint64_t first_seed = 0) {
  const auto try_seeds = [&](std::uint64_t seeds) {
    return run_search({.plan = plan,
                       .engine = engine,
                       .snapshot_mode = mode,
                       .first_seed = first_seed,
                       .seeds = seeds,
                       .shrinks = false,
                       .threads = 2});
  };
  // The rare paths of an asynchronous snapshot take all these seeds, and so do some programs to
  // reach a restore at all.
  Findings findings = try_seeds(mode == SnapshotMode::async ? 60 : 60 / thinning);
  if (findings.restores == 0) findings = try_seeds(60);
  CHECK_MESSAGE(findings.violations == 0, describe(findings));
  CHECK(findings.restores > 0);
  CHECK(findings.recoveries > findings.restores);
  return findings.counts;
}

TEST_CASE("every engine keeps its promises through snapshots and drawn faults") {
  for (const std::string kind : engines_in_memory) {
    check_survives(component_sizes(), {kind});
    check_survives(pregel_distances(), {kind});
  }
  for (const std::string kind : {"chromatic", "locking"}) {
    check_survives(stirring(Writes::neighbors), {kind});
    check_survives(audited_transfers(true), {kind});
  }
}

TEST_CASE("some drawn crashes come at an update, and most of those strike") {
  Search search{
      .plan = component_sizes(), .engine = {"locking"}, .snapshot_mode = SnapshotMode::sync};
  std::uint64_t drawn = 0;
  std::uint64_t struck = 0;
  for (; search.first_seed < 60; ++search.first_seed) {
    Scenario scenario = first_scenario(search, {});
    std::vector<Fault>& faults = scenario.job.faults;
    std::erase_if(faults, [](const Fault& fault) { return !fault.update; });
    if (faults.empty()) continue;
    drawn += faults.size();
    struck += try_scenario(scenario).report.faults_struck;
  }
  CHECK(drawn >= 5);
  CHECK(2 * struck > drawn);
}

TEST_CASE("asynchronous snapshots are consistent cuts, and pause nobody") {
  EngineResult reached;
  for (const Writes writes : {Writes::vertex, Writes::edges, Writes::neighbors})
    reached += check_survives(stirring(writes), {"locking"}, SnapshotMode::async);
  // A write that arrives in the same turn as its link's marker is rare.
  for (std::uint64_t seed = 60; seed < 1200 && reached[Path::saved_before_record] == 0; seed += 60)
    reached += check_survives(stirring(Writes::edges), {"locking"}, SnapshotMode::async, seed);
  for (const Path path :
       {Path::saved_before_update, Path::saved_before_record, Path::saved_from_link})
    CHECK_MESSAGE(reached[path] > 0, "path ", raw(path));
  CHECK(check_survives(plan_for(PageRank{}, {"locking"}), {"locking"},
                       SnapshotMode::async)[Path::paused] == 0);
}

/// On three workers, with several snapshots.
Scenario small_job(const std::string& kind, bool asynchronous) {
  Scenario scenario{cluster_of({.workers = 3, .profile = "c5n"})};
  for (int v = 0; v < 4; ++v)
    scenario.graph.edges.push_back({std::to_string(v), std::to_string(v + 1)});
  const Plan plan = component_sizes();
  const Choice choice = choose_engine(plan, {kind});
  scenario.job.plan = plan;
  scenario.job.engine = choice.options;
  scenario.job.load.cut = choice.cut;
  scenario.job.snapshots.every = 100us;
  scenario.job.snapshots.asynchronous = asynchronous;
  scenario.job.failure_timeout = 20ms;
  scenario.cluster.profile.disk_access_us = scenario.cluster.profile.disk_sync_us = 10;
  scenario.properties = properties_of(plan, choice, {});
  return scenario;
}

/// Each as a crash of the worker whose event it is.
std::vector<Fault> events_of(Scenario scenario) {
  std::set<std::pair<Duration, WorkerId>> events;
  scenario.properties.clear();
  scenario.cluster.after_event = [&](const sim::Trace& trace, WorkerId worker) {
    events.emplace(trace.end, worker);
  };
  REQUIRE(try_scenario(scenario).report.snapshots >= 2);
  std::vector<Fault> crashes;
  crashes.reserve(events.size());
  for (const auto& [time, worker] : events)
    crashes.push_back({FaultKind::crash, {worker}, Milestone::load, 0, time});
  return crashes;
}

void check_crashes_at_events(const std::string& kind, bool asynchronous) {
  Scenario scenario = small_job(kind, asynchronous);
  const std::vector<Fault> crashes = events_of(scenario);
  std::set<std::uint64_t> restored;
  std::uint64_t recoveries = 0;
  for (std::size_t i = 0; i < crashes.size(); i += thinning) {
    scenario.job.faults = {crashes[i]};
    if (i % 2 == 1) {  // Another, somewhere in the recovery.
      scenario.job.faults.push_back(crashes[i * 7919 % crashes.size() / 2]);
      scenario.job.faults.back().during = Milestone::recovery;
      scenario.job.faults.back().ordinal = 1;
    }
    const Trial trial = try_scenario(scenario);
    if (trial.violation) FAIL(scenario.describe(), ": ", trial.violation->account);
    restored.insert(trial.report.restored_updates);
    recoveries += trial.report.recoveries;
  }
  CHECK(restored.size() >= 3);
  CHECK(recoveries > crashes.size() / thinning);
}

TEST_CASE("a crash at each event of a job, and another in its recovery, change nothing") {
  for (const std::string kind : engines_in_memory) check_crashes_at_events(kind, false);
  check_crashes_at_events("locking", true);
}

std::uint64_t recoveries_after(const char* fault) {
  Scenario scenario = small_job("chromatic", false);
  scenario.job.faults = {parse_fault(fault)};
  const Trial trial = try_scenario(scenario);
  CHECK_FALSE(trial.violation);
  return trial.report.recoveries;
}

TEST_CASE(
    "silence past the timeout is a loss, whichever worker it is, and shorter silence is not") {
  for (const char* fault :
       {"pause:worker=0,for=50ms", "pause:worker=2,for=50ms", "partition:worker=0,way=in,for=30ms",
        "partition:worker=1,way=out,for=30ms", "reset:workers=1+2"}) {
    CHECK_MESSAGE(recoveries_after(fault) == 1, fault);
  }
  for (const char* fault : {"pause:worker=0,for=15ms", "partition:worker=1,for=15ms",
                            "clog:for=15ms", "spike:delay=2ms", "drift:worker=1,factor=2"}) {
    CHECK_MESSAGE(recoveries_after(fault) == 0, fault);
  }
}

TEST_CASE("long loading and computing do not look like death") {
  const Setup setup{.workers = 3, .profile = "c5n"};
  const TestGraph graph = kronecker(12, 8, true);
  Job job{options_for(setup, graph), pagerank(3)};
  job.faults = {parse_fault("slow:worker=1,factor=1000,during=load"),
                parse_fault("slow-disk:worker=0,factor=1000,during=load")};
  job.failure_timeout = 2ms;
  const JobReport report = run_on_files(setup, {{"graph", text_of_graph(graph)}}, job).report;
  CHECK(report.recoveries == 0);
  CHECK(report.load_seconds > 0.1);
  CHECK(report.compute_seconds > 0.02);
}

}  // namespace
}  // namespace weft::testing
