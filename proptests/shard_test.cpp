#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "generators.hpp"
#include "programs.hpp"
#include "reference.hpp"

namespace weft::testing {
namespace {

using Arcs = std::multiset<std::tuple<GlobalId, GlobalId, double>>;

Arcs arcs_of(const LocalGraph& graph, const Adjacency& rows, bool turned) {
  Arcs arcs;
  for (std::uint32_t v = 0; v < graph.ids.size(); ++v) {
    RC_ASSERT(std::ranges::is_sorted(rows.row(LocalId{v})));
    for (std::uint64_t arc = rows.offsets[v]; arc < rows.offsets[v + 1]; ++arc) {
      const GlobalId other = graph.ids[raw(rows.neighbors[arc])];
      arcs.emplace(turned ? other : graph.ids[v], turned ? graph.ids[v] : other, rows.weights[arc]);
    }
  }
  return arcs;
}

TEST_CASE("each edge is on one worker, in both its rows, and each vertex has one master") {
  CHECK(rc::check([] {
    const TestGraph graph = *any_graph();
    std::uint64_t edges = 0;
    std::map<GlobalId, std::pair<std::uint32_t, std::uint32_t>> degrees;
    for_each_shard(*any_setup(), graph, [&](Messenger&, const Shard& shard) {
      const LocalGraph& local = shard.graph;
      RC_ASSERT((arcs_of(local, local.out, false) == arcs_of(local, local.in, true)));
      edges += local.in.neighbors.size();
      for (std::uint32_t v = 0; v < local.master_count; ++v) {
        RC_ASSERT(
            degrees.try_emplace(local.ids[v], local.in_degree(v), local.out_degrees[v]).second);
      }
    });
    const PlainGraph plain(graph);
    std::vector<std::pair<std::uint32_t, std::uint32_t>> expected(plain.ids.size());
    for (const PlainArc& arc : plain.arcs) {
      ++expected[arc.to].first;
      ++expected[arc.from].second;
    }
    RC_ASSERT(edges == plain.edges);
    RC_ASSERT(
        std::ranges::equal(degrees, expected, {}, [](const auto& entry) { return entry.second; }));
  }));
}

TEST_CASE("the grid cut bounds every vertex's replicas, and balances any number of workers") {
  const TestGraph graph = kronecker(13, 16, false);
  for (const std::uint32_t workers : {2U, 7U, 16U, 30U}) {
    std::map<GlobalId, int> replicas;
    GraphFacts facts;
    for_each_shard({workers}, graph, [&](Messenger&, const Shard& shard) {
      for (const GlobalId id : shard.graph.ids) ++replicas[id];
      facts = shard.facts;
    });
    const auto most =
        *std::ranges::max_element(replicas, {}, [](const auto& entry) { return entry.second; });
    CHECK(most.second <= 2 * std::ceil(std::sqrt(workers)) - 1);
    CHECK(facts.largest_shard_edges * workers < facts.edges * 3 / 2);
  }
}

TEST_CASE("the random cut replicates as Theorem 5.2 of PowerGraph says, and the grid cut less") {
  const TestGraph graph = kronecker(13, 8, false);
  const PlainGraph plain(graph);
  std::vector<int> degrees(plain.ids.size());
  for (const PlainArc& arc : plain.arcs) ++degrees[arc.from];
  double expected = 0;
  for (const int degree : degrees) expected += 16 * (1 - std::pow(1 - 1.0 / 16, degree));
  const auto replicas = [&](Cut cut) {
    return static_cast<double>(
        run_on_graph({16, 1, 0, cut}, graph, pagerank(0)).report.graph.replicas);
  };
  CHECK(replicas(Cut::random) == doctest::Approx(expected).epsilon(0.02));
  CHECK(replicas(Cut::grid) < 0.6 * expected);
}

}  // namespace
}  // namespace weft::testing
