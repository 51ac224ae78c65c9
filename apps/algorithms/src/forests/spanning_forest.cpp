// A minimum spanning forest, with a step for each of Boruvka's rounds. A root that joins another
// tree keeps the edge, so each vertex holds at most one row of the result.
#include <fmt/core.h>

#include <cmath>
#include <numeric>
#include <optional>

#include "exact.hpp"
#include "forests/boruvka.hpp"
#include "vertex_names.hpp"
#include "weft/algorithms/forests.hpp"

namespace weft::algorithms::forests {
namespace {

constexpr std::size_t edges_shown = 10;

/// Collective. It adds whole numbers, so the order of the terms cannot show. They keep 84 bits of
/// the largest weight.
template <class WeightOf>
double sum_in_any_order(const Worker& worker, std::span<const LocalId> masters,
                        const WeightOf& weight_of) {
  __extension__ using Wide = __int128;
  using Halves = std::array<std::uint64_t, 2>;
  double largest = 0;
  worker.executor().run(masters.size(), [&] {
    for (const LocalId v : masters) largest = std::max(largest, std::abs(weight_of(v)));
  });
  largest = worker.all_reduce(largest, [](double a, double b) { return std::max(a, b); });
  if (largest == 0) return 0;
  const int shift = 83 - std::ilogb(largest);
  Wide own = 0;
  worker.executor().run(8 * masters.size(), [&] {
    for (const LocalId v : masters) own += static_cast<Wide>(std::ldexp(weight_of(v), shift));
  });
  const Halves sum = worker.all_reduce(std::bit_cast<Halves>(own), [](Halves a, Halves b) {
    return std::bit_cast<Halves>(std::bit_cast<Wide>(a) + std::bit_cast<Wide>(b));
  });
  return std::ldexp(static_cast<double>(std::bit_cast<Wide>(sum)), -shift);
}

struct ForestProgram {
  using Value = Hook;
  /// The edges so far.
  using Total = std::uint64_t;
  using Workspace = std::optional<Boruvka>;
  static constexpr bool reads_weights = true;
  static constexpr bool needs_undirected = true;

  Value init(const Vertex& /*vertex*/) const { return {}; }
  bool step(Step<ForestProgram>& step) const {
    const auto hook_of = [&](LocalId v) -> Hook& { return step.value(v); };
    Workspace& boruvka = step.workspace();
    if (!boruvka) {
      boruvka.emplace(step.graph);
      if (step.number() > 0) boruvka->restore(hook_of);
    }
    const std::uint64_t added = boruvka->run_round(hook_of);
    step.total() += added;
    return added > 1 && step.total() + 1 < step.graph.vertex_count();
  }
  double output(const Hook& hook) const { return hook.weight; }
  std::string describe_total(Total edges) const { return fmt::format("{} edges chosen", edges); }

  static constexpr bool concludes_without_edges = true;
  Summary conclude(const Ending<ForestProgram>& ending) const {
    const std::vector<LocalId> holders = masters_where(
        ending.worker, ending.graph, [&](LocalId v) { return ending.value(v).exists(); });
    const double weight =
        sum_in_any_order(ending.worker, holders, [&](LocalId v) { return ending.value(v).weight; });
    if (!std::isfinite(weight))
      throw InputError("the forest's weight is too large for a double; scale the weights down");
    const VertexNames names(ending.worker, ending.graph, 20, [&](LocalId v, const auto& add) {
      if (!ending.value(v).exists()) return;
      add(ending.value(v).near);
      add(ending.value(v).far);
    });
    TableWriter& table = ending.results.table(
        "", {Heading::of_ids("source"), Heading::of_ids("target"), {"weight", ColumnType::float64}},
        edges_shown);
    table.add_rows(holders, 100, [&](LocalId v, RowWriter& rows) {
      const auto [own_weight, source, target] = ending.value(v).order();
      rows.add(names.of_id(source), names.of_id(target), own_weight);
    });
    return {{Figure::real("weight", weight), Figure::count("edges", ending.total()),
             Figure::count("trees", ending.graph.vertex_count() - ending.total())}};
  }

  using Edges = std::vector<std::tuple<double, std::uint64_t, std::uint64_t>>;

  Edges answer(const WholeState<ForestProgram>& state) const {
    Edges edges;
    for (const Hook& hook : state.values) {
      if (hook.exists()) edges.push_back(hook.order());
    }
    std::ranges::sort(edges);
    return edges;
  }
  /// Kruskal's method.
  Edges reference(const WholeGraph& graph) const {
    std::vector<WholeGraph::Edge> sorted = graph.edges;
    std::ranges::stable_sort(sorted, {}, &WholeGraph::Edge::weight);
    std::vector<std::size_t> parents(graph.size());
    std::iota(parents.begin(), parents.end(), 0);
    const auto root = [&](std::size_t v) {
      while (parents[v] != v) v = parents[v] = parents[parents[v]];
      return v;
    };
    Edges edges;
    for (const auto& [source, target, weight] : sorted) {
      if (root(source) == root(target)) continue;
      parents[root(source)] = root(target);
      edges.emplace_back(weight, graph.ids[source], graph.ids[target]);
    }
    return edges;
  }
};

}  // namespace
}  // namespace weft::algorithms::forests

namespace weft {

Description SpanningForest::describe() {
  return {.name = "spanning-forest",
          .summary = "Find the lightest edges that keep each component connected"};
}

Plan SpanningForest::plan(const Request& request) const {
  return algorithms::exact(algorithms::forests::ForestProgram{}, request);
}

}  // namespace weft
