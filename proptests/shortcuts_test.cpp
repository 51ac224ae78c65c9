// What the sync engine does for speed changes no result: solvers, bursts, joined rows, tiles in
// place of rows, and applying early.
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "analytics_reference.hpp"
#include "generators.hpp"
#include "paths/striped_search.hpp"
#include "programs.hpp"
#include "searches.hpp"
#include "weft/core/random.hpp"

namespace weft::testing {
namespace {

using namespace std::chrono_literals;

Job job_from(const std::string& source, const AnyAlgorithm& algorithm, const Setup& setup,
             const TestGraph& graph) {
  Job job{options_for(setup, graph), plan_for(algorithm, {})};
  job.vertices = {{"--source", source}};
  return job;
}

Outcome distances_on(const Setup& setup, const TestGraph& graph, const PlainGraph& plain) {
  return run_on_files(setup, {{"graph", text_of_graph(graph)}},
                      job_from(plain.ids[0], Sssp{}, setup, graph));
}

TEST_CASE("delta-stepping is right for weights that are equal, zero, or of very unlike size") {
  const std::array<int (*)(RandomStream&), 4> weights{
      [](RandomStream&) { return 1; },
      [](RandomStream& random) { return static_cast<int>(random.below(2)); },
      [](RandomStream& random) { return random.below(3) == 0 ? 1'000'000'001 : 3; },
      [](RandomStream& random) { return 1 << random.below(31); }};
  for (TestGraph graph : {road(40), kronecker(9, 4, true)}) {
    for (const auto weight : weights) {
      RandomStream random(1);
      for (TestEdge& edge : graph.edges) edge.weight = weight(random);
      const PlainGraph plain(graph);
      const Answer expected = plain_distances(plain);
      for (const Setup& setup :
           {Setup{1, 2}, Setup{3, 1, 0, Cut::range}, Setup{4, 2, 0, Cut::random}})
        CHECK((distances_on(setup, graph, plain).values == expected));
    }
  }
}

/// A grid of 40,000 vertices whose rows have `width`, with a tenth of its edges missing.
TestGraph long_road(int width, bool directed) {
  TestGraph graph{.directed = directed};
  RandomStream random(width);
  for (int v = 0; v + width < 40'000; ++v) {
    for (const int step : {1, width}) {
      if (v > 2 * width && random.below(10) == 0) continue;
      const bool back = random.below(16) == 0 && v > 2 * width;
      graph.edges.push_back(
          {std::to_string(back ? v + step : v), std::to_string(back ? v : v + step)});
    }
  }
  return graph;
}

/// Gives every vertex 1 if its shard would be searched by stripes.
struct StripeProbe {
  using Value = double;
  using Message = double;
  struct ShardSolver {
    static constexpr bool both_ways = true;
    void operator()(const ShardValues<double>& shard) const {
      const double found = algorithms::choose_stripes(shard) ? 1 : 0;
      for (std::uint32_t v = 0; v < shard.size(); ++v) shard.value(LocalId{v}) = found;
    }
  };
  static constexpr Edges scatter_edges = Edges::out;

  Value init(const Vertex& /*vertex*/) const { return -1; }
  void apply(Update<StripeProbe>& /*vertex*/, Value& /*value*/) const {}
  std::optional<Message> scatter(Value /*self*/, Value /*other*/) const { return std::nullopt; }
  Message merge(Message a, Message b) const { return std::max(a, b); }
};

bool has_stripes(const TestGraph& graph) {
  return run_on_graph({}, graph, StripeProbe{}).values.at("0") == 1;
}

TEST_CASE("a search by stripes is right on any threads and workers") {
  for (const bool directed : {false, true}) {
    TestGraph graph = long_road(directed ? 36 : 24, directed);
    REQUIRE(has_stripes(graph));
    RandomStream random(1);
    for (TestEdge& edge : graph.edges)
      edge.weight = random.below(50) == 0 ? 1 << 30 : static_cast<int>(random.below(99));
    const PlainGraph plain(graph);
    const Answer expected = plain_distances(plain);
    REQUIRE(std::ranges::count_if(
                expected, [](const auto& row) { return std::isfinite(row.second); }) > 30'000);
    const Outcome one = distances_on({1, 1}, graph, plain);
    CHECK((one.values == expected));
    CHECK((distances_on({1, 3}, graph, plain).table == one.table));
    CHECK((distances_on({2, 2, 0, Cut::range}, graph, plain).table == one.table));
  }
  CHECK_FALSE(has_stripes(long_road(2000, false)));
}

TEST_CASE("bfs on a road map goes on from a snapshot of the solver") {
  const TestGraph graph = long_road(24, false);
  const Setup setup{3, 1, 0, Cut::range, "c5n"};
  Job job = job_from("0", Bfs{}, setup, graph);
  job.snapshots.folder = "snapshots";
  job.snapshots.every = 1us;
  job.faults = {{FaultKind::crash, {WorkerId{1}}, Milestone::snapshot, 2}, {FaultKind::slow}};
  job.faults.back().factor = 1000;  // So that the first snapshot commits before the job ends.
  const Outcome crashed = run_on_files(setup, {{"graph", text_of_graph(graph)}}, job);
  CHECK(crashed.report.restored_updates > 0);
  CHECK(crashed.report.engine.supersteps < 20);
  CHECK((crashed.values == plain_distances(PlainGraph(graph))));
}

TEST_CASE(
    "bfs crosses a large road map by the solver, on any workers, and other graphs by levels") {
  TestGraph graph = long_road(24, false);
  const auto search = [&](std::uint32_t workers) {
    const Setup setup{workers, 2, 0, Cut::range};
    return run_on_files(setup, {{"graph", text_of_graph(graph)}},
                        job_from("0", Bfs{}, setup, graph));
  };
  const Answer expected = plain_distances(PlainGraph(graph));
  for (const std::uint32_t workers : {1U, 3U}) {
    const Outcome outcome = search(workers);
    CHECK(outcome.report.engine.supersteps < 20);
    CHECK((outcome.values == expected));
  }
  for (int v = 0; v < 10'000; ++v)
    graph.edges.push_back({std::to_string(v), std::to_string(v + 100)});
  CHECK(search(1).report.engine.supersteps > 1000);
}

TEST_CASE("rounds of delta-stepping that are large enough for threads are right") {
  TestGraph graph = kronecker(13, 16, false);
  for (TestEdge& edge : graph.edges) edge.weight = 1 + edge.weight % 2;
  const PlainGraph plain(graph);
  const Outcome one = distances_on({1, 1}, graph, plain);
  const Outcome four = distances_on({1, 4}, graph, plain);
  CHECK((one.values == plain_distances(plain)));
  CHECK((four.table == one.table));
  CHECK(four.report.compute_seconds < 0.8 * one.report.compute_seconds);  // Simulated.
}

TEST_CASE("a solver crosses a worker's part of a road map in one superstep") {
  const TestGraph graph = road(60);
  const PlainGraph plain(graph);
  CHECK(distances_on({}, graph, plain).report.engine.supersteps == 1);
  CHECK(distances_on({4}, graph, plain).report.engine.supersteps < 20);
  CHECK(distances_on({4, 1, 0, Cut::random}, graph, plain).report.engine.supersteps > 20);
}

TEST_CASE("components of every size are found, beside a largest one whose edges are skipped") {
  for (const std::size_t kept_of_four : {2U, 3U, 4U}) {
    TestGraph graph = road(100);
    RandomStream random(kept_of_four);
    std::erase_if(graph.edges, [&](const TestEdge&) { return random.below(4) >= kept_of_four; });
    const Outcome spread =
        run_on_graph({.engine = {"async"}}, graph, plan_for(Components{}, {"async"}));
    for (const Setup& setup : {Setup{1, 4}, Setup{5, 2}})
      CHECK((run_on_graph(setup, graph, plan_for(Components{}, {})).table == spread.table));
  }
}

TEST_CASE("a burst runs the same vertices in the same supersteps as several workers do") {
  const TestGraph graph = road(80);
  const std::uint64_t source = std::stoull(PlainGraph(graph).ids[0]);
  for (Plan plan : {hops_back_from(source), hops_by_message(source)}) {
    for (const std::uint64_t most : {37U, 1000U}) {
      plan.options.max_supersteps = most;
      const Outcome alone = run_on_graph({1, 2}, graph, plan);
      const Outcome together = run_on_graph({2}, graph, plan);
      CHECK(alone.report.engine[Path::burst] > 30);
      CHECK(together.report.engine[Path::burst] == 0);
      CHECK((alone.table == together.table));
      CHECK(alone.report.engine.supersteps == together.report.engine.supersteps);
      CHECK(alone.report.engine.updates == together.report.engine.updates);
    }
  }
}

TEST_CASE("a search without messages reaches each vertex at its level, along short rows and long") {
  for (const bool directed : {false, true}) {
    TestGraph graph = road(80);
    graph.directed = directed;
    for (int v = 0; v < 6400; v += 91) graph.edges.push_back({"500", std::to_string(v)});
    PlainGraph plain(graph);
    for (PlainArc& arc : plain.arcs) arc.weight = 1;
    const Outcome outcome = run_on_files({}, {{"graph", text_of_graph(graph)}},
                                         job_from(plain.ids[0], Bfs{}, {}, graph));
    CHECK(outcome.report.engine[Path::burst] >= 10);
    CHECK((outcome.values == plain_distances(plain)));
  }
}

TEST_CASE("a vertex that is applied early is read as it was when the superstep began") {
  constexpr std::uint64_t rounds_of_all = 3;
  const Plan plan = piling_up(rounds_of_all, 5);
  for (const bool directed : {false, true}) {
    TestGraph graph = road(170);
    graph.directed = directed;
    const PlainGraph plain(graph);
    std::vector<std::uint32_t> ids(plain.ids.size());
    std::ranges::transform(plain.ids, ids.begin(), [](const auto& id) { return std::stoi(id); });
    std::vector<std::uint32_t> values = ids;
    for (std::uint64_t round = 0; round < 5; ++round) {
      const std::vector<std::uint32_t> before = values;
      for (const PlainArc& arc : plain.arcs) {
        if (round < rounds_of_all || ids[arc.to] % 2 == 1) values[arc.to] += before[arc.from];
      }
    }
    for (const std::uint32_t workers : {1U, 2U}) {
      const Setup setup{workers, 2, 0, Cut::range};
      const Outcome piled = run_on_graph(setup, graph, plan);
      CHECK(piled.report.engine[Path::early_apply] == rounds_of_all * workers);
      CHECK((piled.values == plain.by_id({values.begin(), values.end()})));
      const Outcome ranked = run_on_graph(setup, graph, pagerank(4));
      CHECK(ranked.report.engine[Path::early_apply] == 4UL * workers);
      CHECK(distance(ranked.values, plain_pagerank(plain, 4)) < 1e-6);
    }
  }
}

TEST_CASE("a job goes on from a snapshot between two slices of a burst") {
  const TestGraph graph = road(80);
  const Files files{{"graph", text_of_graph(graph)}};
  const Setup setup{.profile = "c5n"};
  Job job{options_for(setup, graph), hops_by_message(std::stoull(PlainGraph(graph).ids[0]))};
  const Outcome calm = run_on_files(setup, files, job);
  job.snapshots.folder = "snapshots";
  job.snapshots.every = 100us;
  job.faults = {{FaultKind::crash, {WorkerId{0}}, Milestone::snapshot, 2}};
  job.faults.push_back({FaultKind::slow, {WorkerId{0}}});
  job.faults.back().factor = 1000;
  const Outcome crashed = run_on_files(setup, files, job);
  CHECK(crashed.report.restored_updates > 0);
  CHECK(crashed.report.engine.updates == calm.report.engine.updates);
  CHECK((crashed.table == calm.table));
}

TEST_CASE("a program that never scatters is right while only some of its vertices run") {
  const TestGraph graph = road(200);
  const PlainGraph plain(graph);
  std::vector<double> expected(plain.ids.size());
  for (const PlainArc& arc : plain.arcs) {
    if (std::stoull(plain.ids[arc.to]) < 5000) ++expected[arc.to];
  }
  for (const std::uint32_t workers : {1U, 3U}) {
    const Outcome outcome = run_on_graph({workers, 2}, graph, degrees_below(5000));
    CHECK((outcome.values == plain.by_id(expected)));
    CHECK(outcome.report.engine[Path::row_gather] == 0);
  }
}

TEST_CASE(
    "on 16 times the graph and the workers, a worker's shard and traffic grow by less than the "
    "root of that") {
  struct Most {
    std::uint64_t held = 0;
    std::uint64_t sent = 0;
  };
  const auto most_of = [](unsigned scale) {
    Most most;
    const Plan plan = pagerank(3);
    for_each_shard({1U << (scale - 7)}, kronecker(scale, 16, false),
                   [&](Messenger& messenger, const Shard& shard) {
                     make_engine(messenger, shard, program_of(plan), {.max_supersteps = 3})->run();
                     most.held = std::max(most.held,
                                          shard.graph.ids.size() + shard.graph.in.neighbors.size());
                     most.sent = std::max(most.sent, messenger.bytes_sent());
                   });
    return most;
  };
  const Most small = most_of(10);
  const Most sixteen_times = most_of(14);
  CHECK(sixteen_times.held < 2 * small.held);
  CHECK(sixteen_times.sent < 4 * small.sent);
}

}  // namespace
}  // namespace weft::testing
