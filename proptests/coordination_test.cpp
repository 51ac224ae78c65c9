// Messages and aggregators, on every engine.
#include <doctest/doctest.h>

#include "generators.hpp"
#include "programs.hpp"
#include "reference.hpp"
#include "searches.hpp"

namespace weft::testing {
namespace {

TEST_CASE("on every engine, a Pregel program is right and each message arrives once") {
  CHECK(rc::check([] {
    const TestGraph graph = *any_graph();
    const Setup setup = *any_engine_setup();
    const PlainGraph plain(graph);
    RC_ASSERT(run_on_graph(setup, graph, pregel_distances()).values == plain_distances(plain));
    std::vector<double> expected(plain.ids.size());
    for (const PlainArc& arc : plain.arcs) expected[arc.to] += messages_an_edge;
    RC_ASSERT(run_on_graph(setup, graph, message_counts()).values == plain.by_id(expected));
  }));
}

TEST_CASE("the sync engine delivers messages whether it pushes or pulls") {
  const TestGraph graph = kronecker(12, 8, false);
  const Outcome outcome = run_on_graph({3, 2}, graph, pregel_distances());
  CHECK((outcome.values == plain_distances(PlainGraph(graph))));
  CHECK(outcome.report.engine[Path::push] > 0);
  CHECK(outcome.report.engine[Path::pull] > 0);
}

TEST_CASE("programs with messages keep each engine's promises") {
  for (const std::string kind : {"async", "async-serializable", "chromatic", "locking"}) {
    check_clean(pregel_distances(), {kind});
    check_clean(message_counts(), {kind});
  }
}

TEST_CASE("a consistent total never sees money on its way, and an inconsistent one does") {
  CHECK(check_clean(audited_transfers(true), {"locking"})[Path::paused] > 0);
  check_clean(audited_transfers(true), {"chromatic"});

  const Findings running = run_search({.plan = audited_transfers(false),
                                       .engine = {"locking"},
                                       .faults = std::vector<Fault>(),
                                       .properties = {Property::result},
                                       .shrinks = false});
  CHECK(first_account(running).starts_with("The program's `holds`"));
  CHECK(running.counts[Path::total_on_the_run] > 0);
  CHECK(running.counts[Path::paused] == 0);
  const Findings serial =
      search(audited_transfers(false), {"locking"}, {Property::serializable, Property::terminates});
  CHECK_MESSAGE(serial.violations == 0, describe(serial));
}

TEST_CASE("a total ends a job that would run for ever, on every engine and in both forms") {
  CHECK(rc::check([] {
    const TestGraph graph = *any_graph();
    const Outcome outcome =
        run_on_graph(*any_engine_setup(), graph, counting_to(5, *rc::gen::arbitrary<bool>()));
    RC_ASSERT(outcome.report.engine.ended_by_total);
    for (const auto& [vertex, count] : outcome.values) RC_ASSERT(count >= 5);
  }));
}

TEST_CASE("a total is taken when the only task keeps leaving its worker") {
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    const Setup setup{.workers = 2, .seed = seed, .engine = {"locking", Consistency::vertex}};
    CHECK(run_on_graph(setup, {{{"0", "1"}}}, relay()).report.engine.ended_by_total);
  }
}

TEST_CASE("pauses do not starve a worker that always hears of them before it has begun") {
  TestGraph lone_vertices;
  for (int v = 0; v < 24; ++v)
    lone_vertices.edges.push_back({std::to_string(v), std::to_string(v)});
  for (const std::string kind : {"async", "locking"}) {
    for (std::uint64_t seed = 0; seed < 20; ++seed) {
      const Setup setup{.workers = 7, .seed = seed, .profile = "c5n", .engine = {kind}};
      CHECK(run_on_graph(setup, lone_vertices, counting_to(5, true)).report.engine.updates < 2000);
    }
  }
}

TEST_CASE("vertex consistency, which would lose messages, is refused") {
  CHECK_THROWS_WITH_AS(choose_engine(message_counts(), {"locking", Consistency::vertex}),
                       doctest::Contains("would lose"), InputError);
}

TEST_CASE("the interval sets how often a total is taken") {
  const TestGraph graph = kronecker(8, 4, false);
  for (const std::string kind : {"async", "chromatic"}) {
    const Plan program = counting_to(5, true, 4);
    const JobReport report = run_on_graph({.engine = {kind}}, graph, program).report;
    CHECK(report.engine.updates == 8 * report.graph.vertices);
  }
}

}  // namespace
}  // namespace weft::testing
