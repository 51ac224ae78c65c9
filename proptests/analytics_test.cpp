// Each program gives the plain answer on any graph, workers, threads, cut, seed and engine.
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "analytics_reference.hpp"
#include "generators.hpp"
#include "searches.hpp"

namespace weft::testing {
namespace {

struct Found {
  Values values;
  std::map<std::string, std::uint64_t> result;
};

Found run(const AnyAlgorithm& algorithm, const Setup& setup, const TestGraph& graph) {
  Job job{options_for(setup, graph)};
  assign_algorithm(job, algorithm, setup.engine);
  const Outcome outcome = run_on_files(setup, {{"graph", text_of_graph(graph)}}, job);
  Found found;
  for (const Figure& figure : outcome.report.summary.figures)
    found.result[figure.name] = static_cast<std::uint64_t>(figure.values.at(0));
  for (const std::string& id : outcome.ids) found.values.push_back(outcome.values.at(id));
  return found;
}

TestGraph undirected(TestGraph graph) {
  graph.directed = false;
  return graph;
}

/// Half of the time the sync engine, which has programs of its own.
Setup some_setup() { return *rc::gen::oneOf(any_setup(), any_engine_setup()); }

/// Half of the time without the edges that join most vertices, so that paths are long and
/// components many.
TestGraph some_graph() {
  TestGraph graph = *any_graph();
  if (*rc::gen::arbitrary<bool>() && graph.edges.size() > 40) graph.edges.resize(40);
  return graph;
}

std::size_t some_vertex(const PlainGraph& graph) {
  return *rc::gen::inRange<std::size_t>(0, graph.ids.size());
}

bool has_groups(const Found& found, const std::string& key) {
  std::map<double, std::uint64_t> sizes;
  std::uint64_t largest = 0;
  for (const double label : found.values) largest = std::max(largest, ++sizes[label]);
  return found.result.at(key) == sizes.size() && found.result.at("largest") == largest;
}

Values plain_clustering(const PlainGraph& graph) {
  auto [shares, neighbors] = plain_neighborhoods(graph);
  for (std::size_t v = 0; v < shares.size(); ++v)
    shares[v] /= std::max(1.0, neighbors[v] * (neighbors[v] - 1));
  return shares;
}

TEST_CASE("bfs and sssp find the distances of Floyd and Warshall's method") {
  CHECK(rc::check([] {
    const TestGraph graph = some_graph();
    const PlainGraph plain(graph);
    const std::size_t source = some_vertex(plain);
    const Setup setup = some_setup();
    RC_ASSERT(run(Bfs{plain.ids[source]}, setup, graph).values ==
              plain_all_distances(plain, false)[source]);
    RC_ASSERT(run(Sssp{plain.ids[source]}, setup, graph).values ==
              plain_all_distances(plain, true)[source]);
  }));
}

TEST_CASE("a component is named by the first of the vertices that can all reach each other") {
  CHECK(rc::check([] {
    const TestGraph graph = some_graph();
    const Found weak = run(Components{}, some_setup(), graph);
    RC_ASSERT(weak.values == plain_strong_components(PlainGraph(undirected(graph))));
    RC_ASSERT(has_groups(weak, "components"));
    const Found strong = run(StrongComponents{}, *any_setup(), graph);
    RC_ASSERT(strong.values == plain_strong_components(PlainGraph(graph)));
    RC_ASSERT(has_groups(strong, "components"));
  }));
}

TEST_CASE("triangles and clustering match a look at every pair of neighbours") {
  CHECK(rc::check([] {
    const TestGraph graph = *any_graph();
    const Setup setup = *any_setup();
    Values expected = plain_neighborhoods(PlainGraph(undirected(graph))).first;
    for (double& arcs : expected) arcs /= 2;
    const Found triangles = run(Triangles{}, setup, graph);
    RC_ASSERT(triangles.values == expected);
    RC_ASSERT(3.0 * static_cast<double>(triangles.result.at("triangles")) ==
              std::accumulate(expected.begin(), expected.end(), 0.0));
    RC_ASSERT(run(Clustering{}, setup, graph).values == plain_clustering(PlainGraph(graph)));
  }));
}

TEST_CASE("label propagation matches a plain count of votes, round for round") {
  CHECK(rc::check([] {
    const TestGraph graph = some_graph();
    Setup setup = *any_setup();
    const int rounds = *rc::gen::inRange(0, 8);
    setup.engine.iterations = rounds;
    const Found found = run(LabelPropagation{}, setup, graph);
    RC_ASSERT(found.values == plain_labels(PlainGraph(graph), rounds));
    RC_ASSERT(has_groups(found, "communities"));
  }));
}

TEST_CASE("a core number is the last k whose core holds the vertex") {
  CHECK(rc::check([] {
    const TestGraph graph = *any_graph();
    const Values expected = plain_cores(PlainGraph(undirected(graph)));
    const Found found = run(KCore{}, some_setup(), graph);
    RC_ASSERT(found.values == expected);
    RC_ASSERT(static_cast<double>(found.result.at("max_core")) == std::ranges::max(expected));
  }));
}

TEST_CASE("the diameter found is that of a real path, and at least half the true one") {
  CHECK(rc::check([] {
    const TestGraph graph = some_graph();
    const PlainGraph plain(undirected(graph));
    const std::vector<Values> between = plain_all_distances(plain, false);
    const auto reach = [](const Values& hops) {
      return std::ranges::max(hops, {}, [](double one) { return std::isinf(one) ? -1 : one; });
    };
    const Found found = run(Diameter{}, *any_setup(), graph);
    const auto diameter = static_cast<double>(found.result.at("diameter"));
    RC_ASSERT(found.values == run(Diameter{}, {}, graph).values);
    RC_ASSERT(std::ranges::count(between, found.values) == 1);
    RC_ASSERT(diameter == reach(found.values));

    std::vector<int> degrees(between.size());
    for (const PlainArc& arc : plain.arcs) ++degrees[arc.from];
    const Values& from_hub = between[std::ranges::max_element(degrees) - degrees.begin()];
    const Values& from_farthest =
        between[std::ranges::find(from_hub, reach(from_hub)) - from_hub.begin()];
    RC_ASSERT(diameter >= reach(from_farthest));
    const auto upper = static_cast<double>(found.result.at("upper_bound"));
    RC_ASSERT(upper <= 2 * diameter);
    RC_ASSERT((upper == diameter) == (found.result.at("exact") == 1));
    for (const Values& hops : between) RC_ASSERT(reach(hops) <= upper);
  }));
}

TEST_CASE("personalised and weighted PageRank give the chances of a plain random walk") {
  CHECK(rc::check([] {
    const TestGraph graph = some_graph();
    const PlainGraph plain(graph);
    PageRank call{.weighted = *rc::gen::arbitrary<bool>()};
    std::optional<std::size_t> source;
    if (!call.weighted || *rc::gen::arbitrary<bool>()) source = some_vertex(plain);
    if (source) call.source = plain.ids[*source];
    const auto error = [&](const Setup& setup, int rounds) {
      return distance(plain.by_id(run(call, setup, graph).values),
                      plain.by_id(plain_walk(plain, rounds, call.weighted, source)));
    };
    RC_ASSERT(error(some_setup(), 400) < 1e-4);
    Setup counted = *any_setup();
    const int rounds = *rc::gen::inRange(0, 8);
    counted.engine.iterations = rounds;
    RC_ASSERT(error(counted, rounds) < 1e-12);
  }));
}

TEST_CASE(
    "on a graph of several chunks and tasks, any threads and workers give the plain answers") {
  const TestGraph graph = kronecker(13, 8, true);
  const PlainGraph plain(graph);
  TestGraph both_ways = kronecker(13, 16, false);
  const PlainGraph plain_both_ways(both_ways);
  Values distances;
  for (const Answer by_id = plain_distances(plain_both_ways); const auto& id : plain_both_ways.ids)
    distances.push_back(by_id.at(id));
  const Values clustering = plain_clustering(plain);
  const Values cores = plain_cores(PlainGraph(undirected(graph)));
  const Values labels = plain_labels(plain, 10);
  for (const Setup& setup : {Setup{1, 4}, Setup{3, 2}}) {
    CHECK((run(Sssp{plain_both_ways.ids[0]}, setup, both_ways).values == distances));
    CHECK((run(Clustering{}, setup, graph).values == clustering));
    CHECK((run(KCore{}, setup, graph).values == cores));
    CHECK((run(LabelPropagation{}, setup, graph).values == labels));
  }
}

TEST_CASE("a long chain of small cycles takes few supersteps on one worker") {
  TestGraph graph;
  for (int v = 0; v < 4000; v += 2) {
    for (const auto& [from, to] : {std::pair(v, v + 1), {v + 1, v}, {v + 1, v + 2}})
      graph.edges.push_back({std::to_string(from), std::to_string(to)});
  }
  CHECK(run_on_graph({}, graph, plan_for(Components{}, {})).report.engine.supersteps == 1);
  const JobReport strong = run_on_graph({}, graph, plan_for(StrongComponents{}, {})).report;
  CHECK(run(StrongComponents{}, {}, graph).result.at("components") == 2001);
  CHECK(strong.engine.supersteps < 150);
}

TEST_CASE("each program survives snapshots and crashes, and keeps its engine's promises") {
  std::uint64_t restores = 0;
  const auto survives = [&](const AnyAlgorithm& call, const std::string& kind) {
    const Findings findings = run_search({.plan = plan_for(call, {kind}),
                                          .engine = {kind},

                                          .snapshot_mode = SnapshotMode::sync,
                                          .seeds = 12,
                                          .shrinks = false,
                                          .threads = 2});
    CHECK_MESSAGE(findings.violations == 0, call.description.name, ": ", describe(findings));
    CHECK_MESSAGE(findings.snapshots > 0, call.description.name);
    restores += findings.restores;
  };
  for (const AnyAlgorithm& call :
       std::vector<AnyAlgorithm>{StrongComponents{}, Clustering{}, LabelPropagation{}, Diameter{}})
    survives(call, "sync");
  for (const AnyAlgorithm& call : std::vector<AnyAlgorithm>{
           Bfs{"0"}, Sssp{"0"}, Components{}, KCore{}, PageRank{.weighted = true, .source = 0}}) {
    survives(call, "sync");
    survives(call, "chromatic");
  }
  CHECK(restores > 15);
}

}  // namespace
}  // namespace weft::testing
