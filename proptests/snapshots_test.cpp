// The folder of snapshots: what it holds, and what a later job makes of it.
#include <doctest/doctest.h>

#include <algorithm>

#include "generators.hpp"
#include "programs.hpp"
#include "reference.hpp"
#include "weft/core/join.hpp"
#include "weft/core/wrapped_storage.hpp"

namespace weft::testing {
namespace {

using namespace std::chrono_literals;

/// A graph and a folder that several jobs use in turn.
struct Site {
  Site(const TestGraph& graph, const Plan& plan) : job{options_for({}, graph), plan} {
    files.put("graph", bytes_of(text_of_graph(graph)));
    job.snapshots.folder = "snaps";
    job.snapshots.every = 1us;
    job.snapshots.on_warning = [this](const std::string& text) { warnings.push_back(text); };
    job.snapshots.on_commit = [this](const Manifest& manifest) { committed.push_back(manifest); };
  }

  Outcome run(const Setup& setup) { return run_in(files, setup, job); }
  /// It leaves the folder as it is.
  Outcome resume(const Setup& setup) {
    Job later = job;
    later.faults.clear();
    later.snapshots.resume = std::exchange(later.snapshots.folder, "");
    return run_in(files, setup, later);
  }

  sim::FileSystem files;
  Job job;
  std::vector<std::string> warnings;
  std::vector<Manifest> committed;
};

TestGraph path_of(int vertices) {
  TestGraph path;
  for (int v = 1; v < vertices; ++v)
    path.edges.push_back({std::to_string(v - 1), std::to_string(v)});
  return path;
}

constexpr std::uint32_t cluster_size = 2;
Setup usual() { return {.workers = cluster_size}; }

TEST_CASE("a job goes on from a snapshot on any cluster and cut, on every engine") {
  CHECK(rc::check([] {
    const TestGraph graph = *any_graph();
    const Setup first = *any_engine_setup();
    Setup second = *any_engine_setup();
    second.engine = first.engine;
    second.seed = first.seed;
    Site site(graph, *rc::gen::arbitrary<bool>() ? distances() : pregel_distances());
    site.job.snapshots.asynchronous = first.engine.name == "locking" && *rc::gen::arbitrary<bool>();
    site.run(first);
    RC_PRE(!site.committed.empty());
    const Outcome resumed = site.resume(second);
    RC_ASSERT(resumed.values == plain_distances(PlainGraph(graph)));
    RC_ASSERT(resumed.report.restored_updates == site.committed.back().position.updates);
  }));
}

TEST_CASE("the chromatic engine goes on to the same bits on any number of workers") {
  CHECK(rc::check([] {
    const Setup first = *any_setup();
    Setup second = *any_setup();
    second.seed = first.seed;
    Site site(*any_graph(), stirring(Writes::neighbors));
    const std::string whole = site.run(first).table;
    RC_PRE(!site.committed.empty());
    RC_ASSERT(site.resume(second).table == whole);
  }));
}

TEST_CASE("a snapshot holds only what has changed, and the folder stays small") {
  Site site(path_of(3000), hops_back_from(2999));
  site.run(usual());
  REQUIRE(site.committed.size() > 30);
  std::size_t longest = 0;
  for (const Manifest& manifest : site.committed) {
    const Chain& chain = manifest.chains.front();
    longest = std::max(longest, chain.size());
    if (chain.size() > 1) CHECK(chain.back().mark.bytes < chain.front().mark.bytes / 4);
  }
  CHECK(longest == 8);
  CHECK(list_snapshots(site.files, "snaps").size() <= longest + 1);
  CHECK(site.files.list("snaps").size() <= (2 * cluster_size + 1) * longest + 3);
}

TEST_CASE("any damage to the newest snapshot is named, and an earlier one is used") {
  Site site(kronecker(6, 4, true), pagerank(200));
  const std::string whole = site.run(usual()).table;
  const Manifest newest = site.committed.back();
  for (const std::string& name :
       {"snapshot-" + std::to_string(newest.id), newest.chains.back().back().file()}) {
    const std::string path = "snaps/" + name;
    const std::string sound(text_of(site.files.map(path)->bytes()));
    const auto check_passed_over = [&] {
      const Outcome resumed = site.resume(usual());
      CHECK(resumed.table == whole);
      CHECK(resumed.report.restored_updates > 0);
      CHECK(resumed.report.restored_updates < newest.position.updates);
      CHECK(join(std::exchange(site.warnings, {})).find(name) != std::string::npos);
    };
    for (std::size_t at = 0; at < sound.size(); at += 1 + at / 16) {
      std::string flipped = sound;
      flipped[at] ^= 4;
      for (const std::string& damaged : {flipped, sound.substr(0, at)}) {
        site.files.put(path, bytes_of(damaged));
        check_passed_over();
      }
    }
    site.files.remove(path);
    if (name.starts_with("part")) check_passed_over();
    site.files.put(path, bytes_of(sound));
  }
  for (const std::string& name : site.files.list("snaps")) {
    if (name.starts_with("part")) site.files.remove("snaps/" + name);
  }
  CHECK_THROWS_WITH_AS(site.resume(usual()), doctest::Contains("no whole snapshot"), InputError);
}

TEST_CASE("a storage that fails for a moment does not pass for damage") {
  struct Flaky final : WrappedStorage {
    using WrappedStorage::WrappedStorage;
    void around(FunctionRef<void()> call) override { call(); }
    std::unique_ptr<Mapping> map(const std::string& path) override {
      if (path.find("part-") != std::string::npos) throw IoError("cannot read " + path);
      return WrappedStorage::map(path);
    }
  };
  Site site(kronecker(6, 4, true), pagerank(200));
  site.run(usual());
  Flaky flaky(site.files);
  sim::FileSystem files(&flaky);
  site.job.snapshots.resume = "snaps";
  CHECK_THROWS_AS(run_in(files, usual(), site.job), IoError);
  CHECK(site.warnings.empty());
}

TEST_CASE("a full disk ends the job and leaves the earlier snapshots whole") {
  for (const char* fault :
       {"full-disk:worker=0,during=snapshot3", "full-disk:worker=1,during=snapshot3"}) {
    const TestGraph graph = kronecker(6, 4, true);
    Site site(graph, pagerank(400));
    site.job.faults = {parse_fault(fault)};
    CHECK_THROWS_WITH_AS(site.run(usual()), doctest::Contains("No space left"), IoError);
    REQUIRE(site.committed.size() == 2);
    site.files.lose_unsynced();
    const Outcome resumed = site.resume(usual());
    CHECK(resumed.report.restored_updates == site.committed.back().position.updates);
    CHECK(resumed.table == run_on_graph(usual(), graph, pagerank(400)).table);
    CHECK(site.warnings.empty());
  }
}

TEST_CASE("a snapshot of a graph that differs in one edge or one weight is refused") {
  const TestGraph graph = path_of(200);
  Site site(graph, distances());
  site.run(usual());
  for (const TestEdge& last :
       {TestEdge{"197", "199"}, TestEdge{"199", "198"}, TestEdge{"198", "199", 2}}) {
    TestGraph other = graph;
    other.edges.back() = last;
    site.files.put("graph", bytes_of(text_of_graph(other)));
    CHECK_THROWS_WITH_AS(site.resume(usual()), doctest::Contains("of another job"), InputError);
  }
}

TEST_CASE("Young's interval is that of the paper's example, and sets the pace") {
  // Distributed GraphLab, section 4.3: 64 machines, a year between failures, 2 minutes: 3 hours.
  CHECK(to_seconds(youngs_interval(2min, 24h * 365, 64)) ==
        doctest::Approx(3 * 3600).epsilon(0.01));
  const auto snapshots_with = [](Duration mtbf) {
    Site site(kronecker(6, 4, true), pagerank(3000));
    site.job.snapshots.every.reset();
    site.job.snapshots.mtbf = mtbf;
    return static_cast<double>(
        site.run({.workers = cluster_size, .profile = "c5n"}).report.snapshots);
  };
  CHECK(snapshots_with(24h) == 1);
  CHECK(snapshots_with(10ms) / snapshots_with(40ms) == doctest::Approx(2).epsilon(0.15));
}

}  // namespace
}  // namespace weft::testing
