// Every engine and model keeps what it promises, and no weaker one keeps a stronger promise.
#include <doctest/doctest.h>

#include "generators.hpp"
#include "programs.hpp"
#include "reference.hpp"
#include "searches.hpp"

namespace weft::testing {
namespace {

Plan coloring() { return plan_for(Color{}, {}); }

TEST_CASE("update functions are serializable under the consistency that their writes need") {
  EngineResult reached;
  for (const std::string kind : {"chromatic", "locking"}) {
    for (const Writes writes : {Writes::vertex, Writes::edges, Writes::neighbors})
      reached += check_clean(stirring(writes), {kind});
    check_clean(stirring(Writes::edges), {kind, Consistency::full});
  }
  for (const Path path : {Path::ghost_sent, Path::ghost_current, Path::ghost_written,
                          Path::scheduled_in_flight, Path::marker_restarted}) {
    CHECK_MESSAGE(reached[path] > 0, "path ", raw(path));
  }
}

TEST_CASE("the optimistic engine is strictly serializable, with aborts and with locks") {
  EngineResult reached = check_clean(coloring(), {"optimistic"});
  reached += check_clean(pregel_distances(), {"optimistic"});
  for (const Writes writes : {Writes::vertex, Writes::edges, Writes::neighbors})
    reached += check_clean(stirring(writes), {"optimistic"});
  CHECK(reached.aborts > 0);
  for (const char* counter : {"tasks_locked", "lock_waits", "locks_forwarded"})
    CHECK_MESSAGE(reached.counter(counter) > 0, counter);
}

TEST_CASE("the bounded engine keeps its bound and reaches the answers, but has no serial order") {
  check_clean(stirring(Writes::edges), {"bounded"});
  check_clean(distances(), {"bounded"});
  CHECK(first_account(search(stirring(Writes::vertex), {"bounded"}, {Property::serializable}, 10))
            .starts_with("No serial order"));
}

TEST_CASE("GAS programs are serializable on the three engines that promise it") {
  for (const std::string kind : {"async-serializable", "chromatic", "locking"}) {
    EngineResult reached = check_clean(coloring(), {kind});
    reached += check_clean(distances(), {kind});
    reached += check_clean(component_sizes(), {kind});
    if (kind != "async-serializable") continue;
    for (const Path path : {Path::fork_yielded, Path::cancel_granted, Path::cancel_too_late}) {
      CHECK_MESSAGE(reached[path] > 0, "path ", raw(path));
    }
  }
}

TEST_CASE("each weaker model breaks the stronger promise, but still ends and loses no task") {
  const auto check_races = [](const Plan& plan, const EngineRequest& engine) {
    CHECK(first_account(search(plan, engine, {Property::serializable}, 40))
              .starts_with("No serial order"));
    check_clean(plan, engine);
  };
  check_races(coloring(), {"async"});
  for (const std::string kind : {"chromatic", "locking"}) {
    check_races(stirring(Writes::edges), {kind, Consistency::vertex});
    check_races(stirring(Writes::neighbors), {kind, Consistency::edge});
  }
}

TEST_CASE("the oracles catch a program's own mistakes") {
  CHECK(first_account(search(reading_a_global(), {"locking"}, {}, 1))
            .starts_with("The same updates, run one at a time"));
  CHECK(first_account(search(coloring(), {"locking", Consistency::vertex}, {Property::result}, 40))
            .starts_with("The program's `holds`"));
  const Search endless{.plan = never_ending(), .engine = {"chromatic"}, .workers = 1, .seeds = 1};
  CHECK(first_account(run_search(endless)).starts_with("the job has not ended"));
}

TEST_CASE("on any graph and cluster, every engine reaches the sequential answers") {
  CHECK(rc::check([] {
    const TestGraph graph = *any_graph();
    const Setup setup = *any_engine_setup();
    const PlainGraph plain(graph);
    const Outcome paths = run_on_graph(setup, graph, distances());
    RC_ASSERT(paths.values == plain_distances(plain));
    RC_ASSERT(paths.report.graph.edges == plain.edges);
    RC_ASSERT(paths.report.graph.merged_edges + paths.report.graph.dropped_loops ==
              graph.edges.size() - plain.edges);
    const Outcome ranks = run_on_graph(setup, graph, plan_for(PageRank{}, setup.engine));
    RC_ASSERT(distance(ranks.values, plain_pagerank(plain, 200)) < 1e-4);
  }));
}

TEST_CASE("delta caching keeps the answer, and serializability") {
  CHECK(rc::check([] {
    const TestGraph graph = *any_graph();
    Setup setup = *any_engine_setup();
    setup.engine = {.name = *rc::gen::element<std::string>("sync", "async", "async-serializable"),
                    .delta_cache = true};
    const Outcome ranks = run_on_graph(setup, graph, plan_for(PageRank{}, setup.engine));
    RC_ASSERT(distance(ranks.values, plain_pagerank(PlainGraph(graph), 200)) < 1e-4);
  }));
  const EngineRequest cached{.name = "async-serializable", .delta_cache = true};
  const Findings findings = search(plan_for(PageRank{}, cached), cached, {}, 30);
  CHECK_MESSAGE(findings.violations == 0, describe(findings));
  CHECK(findings.counts[Path::delta_posted] > 0);
}

TEST_CASE("sync gathers anew while most ranks move, and posts deltas once few do, on any threads") {
  const TestGraph graph = kronecker(14, 16, true);
  const EngineRequest cached{.name = "sync", .delta_cache = true};
  const Answer expected = plain_pagerank(PlainGraph(graph), 200);
  for (const std::uint32_t workers : {1U, 3U}) {
    const auto rank = [&](unsigned threads) {
      return run_on_graph({.workers = workers, .threads = threads, .engine = cached}, graph,
                          plan_for(PageRank{}, cached));
    };
    const Outcome outcome = rank(4);
    CHECK(outcome.report.engine[Path::tiled_gather] > 0);
    CHECK(outcome.report.engine[Path::delta_posted] > 0);
    CHECK(distance(outcome.values, expected) < 1e-4);
    CHECK((outcome.table == rank(1).table));
  }
}

TEST_CASE("the chromatic engine gives the same bits on any number of workers and threads") {
  CHECK(rc::check([] {
    const TestGraph graph = *any_graph();
    const Setup setup = *any_setup();
    const Plan program =
        stirring(*rc::gen::element(Writes::vertex, Writes::edges, Writes::neighbors));
    RC_ASSERT(run_on_graph(setup, graph, program).table ==
              run_on_graph({1, 1, setup.seed}, graph, program).table);
  }));
}

TEST_CASE("a colour step of several batches gives the same bits too") {
  TestGraph ring;
  for (int v = 0; v < 100'000; ++v)
    ring.edges.push_back({std::to_string(v), std::to_string((v + 1) % 100'000)});
  Plan program = stirring(Writes::edges);
  program.options.max_supersteps = 1;
  CHECK((run_on_graph({2, 2}, ring, program).table == run_on_graph({7, 1}, ring, program).table));
}

TEST_CASE("a program's own colouring is used if it is proper, and refused if not") {
  const TestGraph bipartite{{{"0", "1"}, {"2", "1"}, {"2", "3"}}};
  CHECK(run_on_graph({3}, bipartite, with_own_colors()).values ==
        Answer{{"0", 1}, {"1", 2}, {"2", 2}, {"3", 1}});
  const TestGraph triangle{{{"0", "1"}, {"2", "1"}, {"2", "0"}}};
  CHECK_THROWS_WITH_AS(run_on_graph({3}, triangle, with_own_colors()),
                       doctest::Contains("on an edge of vertex 0"), InputError);
  const Setup full{.workers = 3, .engine = {"chromatic", Consistency::full}};
  CHECK_THROWS_WITH_AS(run_on_graph(full, bipartite, with_own_colors()),
                       doctest::Contains("within the scope of vertex 1"), InputError);
}

TEST_CASE("a lock request does not grow with the workers that it has yet to pass") {
  // Every vertex has a ghost on every worker. One scope is in flight, so frames hold one record.
  TestGraph clique;
  for (int a = 0; a < 128; ++a) {
    for (int b = 0; b < a; ++b) clique.edges.push_back({std::to_string(a), std::to_string(b)});
  }
  const auto bytes_a_ghost = [&](std::uint32_t workers) {
    const Setup setup{.workers = workers, .engine = {.name = "locking", .pipeline = 1}};
    const JobReport report = run_on_graph(setup, clique, coloring()).report;
    return static_cast<double>(report.bytes_sent) /
           static_cast<double>(report.graph.replicas - report.graph.vertices);
  };
  CHECK(bytes_a_ghost(48) < 1.25 * bytes_a_ghost(6));
}

TEST_CASE("a ghost is not sent again while unchanged") {
  // Each vertex is written once, so each ghost is stale at most once, however many scopes hold it.
  const JobReport report =
      run_on_graph({.workers = 4, .engine = {"locking"}}, kronecker(9, 16, false), coloring())
          .report;
  CHECK(report.engine[Path::ghost_sent] <= report.graph.replicas - report.graph.vertices);
  CHECK(report.engine[Path::ghost_current] > report.engine[Path::ghost_sent]);
}

}  // namespace
}  // namespace weft::testing
