// The disk engine, on graphs that are cut into many intervals.
#include <doctest/doctest.h>

#include "analytics_reference.hpp"
#include "generators.hpp"
#include "programs.hpp"
#include "searches.hpp"
#include "weft/apps/choice.hpp"

namespace weft::testing {
namespace {

EngineRequest on_disk() { return {"disk"}; }

Setup any_disk_setup() {
  return {.threads = *rc::gen::element(1U, 3U),
          .engine = on_disk(),
          .most_arcs = *rc::gen::element<std::uint64_t>(4, 16, 64, UINT64_MAX)};
}

Outcome run_algorithm_on(const Setup& setup, const TestGraph& graph,
                         const AnyAlgorithm& algorithm) {
  return run_on_graph(setup, graph, plan_for(algorithm, setup.engine));
}

TEST_CASE("on disk, any graph has the sequential answers and the counts that it has in memory") {
  CHECK(rc::check([] {
    const TestGraph graph = *any_graph();
    const Setup setup = any_disk_setup();
    const PlainGraph plain(graph);
    const Outcome paths = run_on_graph(setup, graph, pregel_distances());
    RC_ASSERT(paths.ids == plain.ids);
    RC_ASSERT(paths.values == plain_distances(plain));
    RC_ASSERT(encode(paths.report.graph) ==
              encode(run_on_graph({}, graph, distances()).report.graph));
    RC_ASSERT(run_on_graph(setup, graph, component_sizes()).values == plain_component_sizes(plain));
    RC_ASSERT(run_on_graph(setup, graph, out_weights()).table ==
              run_on_graph({}, graph, out_weights()).table);
    RC_ASSERT(distance(run_algorithm_on(setup, graph, PageRank{}).values,
                       plain_pagerank(plain, 200)) < 1e-4);
    for (const AnyAlgorithm& algorithm :
         std::vector<AnyAlgorithm>{Triangles{}, Clustering{}, KCore{}, Components{}})
      RC_ASSERT(run_algorithm_on(setup, graph, algorithm).table ==
                run_algorithm_on({}, graph, algorithm).table);
  }));
}

TEST_CASE("on disk, a program that needs supersteps has them") {
  CHECK(rc::check([] {
    const TestGraph graph = *any_graph();
    Setup setup = any_disk_setup();
    // In memory, further searches may find a longer path.
    const Outcome swept = run_algorithm_on(setup, graph, Diameter{});
    const Outcome searched = run_algorithm_on({}, graph, Diameter{});
    RC_ASSERT(swept.table == searched.table ||
              swept.report.summary.figures.at(0).values.at(0) <
                  searched.report.summary.figures.at(0).values.at(0));
    Plan counts = message_counts();
    detail::Maker::slot(counts).program.needs_supersteps = true;
    RC_ASSERT(run_on_graph(setup, graph, counts).table == run_on_graph({}, graph, counts).table);
    setup.engine.iterations = 3;
    RC_ASSERT(distance(run_algorithm_on(setup, graph, PageRank{}).values,
                       plain_pagerank(PlainGraph(graph), 3)) < 1e-6);
  }));
}

TEST_CASE("on disk, update functions give the same bits for any intervals and threads") {
  CHECK(rc::check([] {
    const TestGraph graph = *any_graph();
    const Plan program =
        stirring(*rc::gen::element(Writes::vertex, Writes::edges, Writes::neighbors));
    RC_ASSERT(run_on_graph(any_disk_setup(), graph, program).table ==
              run_on_graph({.engine = on_disk()}, graph, program).table);
  }));
}

TEST_CASE("on disk, runs are serializable, and outlive crashes and full disks") {
  EngineResult reached;
  std::uint64_t restores = 0;
  const EngineRequest in_rounds{.name = "disk", .iterations = 6};
  for (const Plan& plan :
       {stirring(Writes::vertex), stirring(Writes::edges), stirring(Writes::neighbors),
        audited_transfers(true), pregel_distances(), plan_for(Color{}, on_disk()),
        plan_for(Als{}, on_disk()), plan_for(PageRank{}, in_rounds)}) {
    const Findings findings =
        run_search({.plan = plan,
                    .engine = on_disk(),
                    .snapshot_mode = SnapshotMode::sync,
                    .description = held_by(plan).concludes ? Als{}.describe() : Description(),
                    .seeds = 60 / thinning,
                    .shrinks = false,
                    .threads = 2});
    CHECK_MESSAGE(findings.violations == 0, describe(findings));
    reached += findings.counts;
    restores += findings.restores;
  }
  CHECK(restores > 8);
  for (const Path path : {Path::interval_skipped, Path::window_slid, Path::run_in_levels})
    CHECK_MESSAGE(reached[path] > 0, "path ", raw(path));
}

TEST_CASE("on disk, an interval without tasks is not read") {
  TestGraph path;
  for (int v = 1; v < 400; ++v) path.edges.push_back({std::to_string(v), std::to_string(v - 1)});
  Plan plan = hops_by_message(399);
  const EngineResult counts =
      run_on_graph({.engine = on_disk(), .most_arcs = 60}, path, plan).report.engine;
  REQUIRE(counts.supersteps >= 400);
  CHECK(counts[Path::interval_read] < 50);
  CHECK(counts[Path::interval_skipped] > 35 * 400);
}

TEST_CASE("edges that are added between passes give the answers of the whole graph") {
  CHECK(rc::check([] {
    TestGraph graph = *any_graph();
    std::map<std::string, std::size_t> numbers;
    for (TestEdge& edge : graph.edges) {
      for (std::string* end : {&edge.source, &edge.target})
        *end =
            std::to_string(numbers.try_emplace(*end, numbers.size() * 7919 % 1009).first->second);
    }
    RC_PRE(graph.edges.size() > 1);
    const auto middle = graph.edges.begin() + *rc::gen::inRange<long>(1, std::ssize(graph.edges));
    const Files files{{"graph", text_of_graph({{graph.edges.begin(), middle}})},
                      {"inbox/more", text_of_graph({{middle, graph.edges.end()}})}};
    Setup setup = any_disk_setup();
    setup.engine.inbox = "inbox";
    const auto grown = [&](const Plan& plan) {
      return run_on_files(setup, files, {options_for(setup, graph), plan});
    };
    const Outcome hops = grown(distances());
    const Outcome whole = run_on_graph({}, graph, distances());
    RC_ASSERT(hops.table == whole.table);
    RC_ASSERT(encode(hops.report.graph) == encode(whole.report.graph));
    RC_ASSERT(grown(plan_for(Components{}, on_disk())).table ==
              run_algorithm_on({}, graph, Components{}).table);
    RC_ASSERT(distance(grown(plan_for(PageRank{}, on_disk())).values,
                       plain_pagerank(PlainGraph(graph), 200)) < 1e-4);
  }));
}

TEST_CASE("an edge keeps its data when others are added") {
  // An edge counts the runs of its ends. Vertices 0 and 1 run again, for their new edges.
  const Setup setup{.engine = {.name = "disk", .inbox = "inbox"}, .most_arcs = 4};
  const Outcome outcome =
      run_on_files(setup, {{"graph", "0 1\n1 5\n"}, {"inbox/more", "0 3\n1 3\n"}},
                   {options_for(setup, {}), edge_visits()});
  CHECK(outcome.values == Answer{{"0", 3 + 1}, {"1", 4 + 3 + 1}, {"3", 2 + 2}, {"5", 2}});
}

}  // namespace
}  // namespace weft::testing
