// The subgraph that the vertices within some hops of a source induce. The first step finds those
// vertices, and in the second each keeps its edges to the others.
#include <fmt/core.h>

#include <algorithm>
#include <atomic>

#include "exact.hpp"
#include "paths/search.hpp"

namespace weft {
namespace {

/// Collective. Whether any edge weighs other than 1.
bool has_weights(const Worker& worker, const GraphPart& graph) {
  std::atomic<bool> found = false;
  graph.for_each_block([&](const EdgeBlock& block) {
    const std::size_t rows = block.end() - block.begin();
    worker.executor().for_ranges(rows, 65536, 2, [&](std::size_t row, std::size_t end) {
      for (; row < end && !found; ++row) {
        const LocalId v{static_cast<std::uint32_t>(block.begin() + row)};
        const RowWeights weights = block.weights(v);
        for (std::size_t i = 0; weights.address() != nullptr && i < block.targets(v).size(); ++i) {
          if (weights[i] != 1) found = true;
        }
      }
    });
  });
  return worker.all_reduce(found.load(), std::logical_or());
}

struct InducedSubgraph {
  /// A target and a weight.
  using Arc = std::pair<std::uint64_t, double>;
  struct Value {
    bool is_inside = false;
    /// Ascending. An undirected edge is at its lower id.
    std::vector<Arc> arcs{};
    static constexpr std::array field_names{"is_inside", "arcs"};
  };
  struct Total {
    std::uint64_t vertices = 0;
    std::uint64_t edges = 0;
    /// The vertices without an edge in the subgraph.
    std::uint64_t lone = 0;
  };
  VertexOption source;
  std::uint32_t hops;
  Edges along;
  bool reads_weights = true;

  Description describe() { return {.options = {algorithms::source_option(source)}}; }
  void prepare(Input& input) { reads_weights = has_weights(input.worker(), input.load({})); }
  Value init(const Vertex& /*vertex*/) const { return {}; }

  bool step(Step<InducedSubgraph>& step) const {
    const DistributedGraph& graph = step.graph;
    if (step.number() == 0) {
      const Array<double> found = algorithms::search_by_levels(
          graph, algorithms::masters_named(graph, source), along, hops);
      algorithms::for_each_master(
          graph, [&](LocalId v) { step.value(v).is_inside = found[raw(v)] <= hops; });
      return true;
    }
    Array<std::uint8_t> inside(graph.size());
    algorithms::for_each_master(
        graph, [&](LocalId v) { inside[raw(v)] = step.value(v).is_inside ? 1 : 0; });
    graph.share(inside);
    const auto is_inside = [&](LocalId v) { return inside[raw(v)] != 0; };
    const auto keep = [&](LocalId v) -> Total {
      if (!is_inside(v)) return {};
      step.value(v).arcs = arcs_of(graph, v, is_inside);
      const bool is_linked = std::ranges::any_of(graph.targets(v), is_inside) ||
                             std::ranges::any_of(graph.sources(v), is_inside);
      return {1, step.value(v).arcs.size(), is_linked ? 0U : 1U};
    };
    step.total() = graph.reduce(2, Total{}, keep, [](const Total& a, const Total& b) {
      return Total{a.vertices + b.vertices, a.edges + b.edges, a.lone + b.lone};
    });
    return false;
  }
  static std::vector<Arc> arcs_of(const DistributedGraph& graph, LocalId v, const auto& is_inside) {
    std::vector<Arc> arcs;
    const std::span<const LocalId> row = graph.targets(v);
    const RowWeights weights = graph.target_weights(v);
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (is_inside(row[i]) && (graph.directed() || graph.id(row[i]) >= graph.id(v)))
        arcs.emplace_back(graph.id(row[i]), weights[i]);
    }
    std::ranges::sort(arcs);
    // Without direction, a row has each loop twice.
    for (std::size_t i = 0; !graph.directed() && i < arcs.size() && arcs[i].first == graph.id(v);
         ++i)
      arcs.erase(arcs.begin() + static_cast<std::ptrdiff_t>(i));
    arcs.shrink_to_fit();
    return arcs;
  }
  std::uint64_t output(const Value& value) const { return value.arcs.size(); }

  Summary conclude(const Ending<InducedSubgraph>& ending) const {
    write_edges(ending);
    const auto [vertices, edges, lone] = ending.total();
    Summary summary{{Figure::count("vertices", vertices), Figure::count("edges", edges)}};
    if (lone > 0) {
      summary.warnings.push_back(fmt::format(
          "{} source(s) have no edge within the neighbourhood, and so are in no row", lone));
    }
    return summary;
  }
  void write_edges(const Ending<InducedSubgraph>& ending) const {
    constexpr std::size_t sources_shown = 3;
    const std::size_t most_rows_of_a_source = ending.results.are_wanted() ? SIZE_MAX : 3;
    std::vector<LocalId> masters;
    std::vector<std::uint64_t> ids;
    const std::uint64_t own_edges = ending.total().edges / ending.worker.count();
    ending.worker.executor().run(ending.graph.masters() + 10 * own_edges, [&] {
      for (std::uint32_t v = 0; v < ending.graph.masters(); ++v) {
        const Value& value = ending.value(LocalId{v});
        if (value.is_inside) ids.push_back(ending.graph.id(LocalId{v}));
        if (!value.arcs.empty()) masters.push_back(LocalId{v});
      }
      for (std::size_t i = 0; ending.worker.count() > 1 && i < masters.size(); ++i) {
        for (const Arc& arc : ending.value(masters[i]).arcs) ids.push_back(arc.first);
      }
      std::ranges::sort(ids);
      ids.erase(std::ranges::unique(ids).begin(), ids.end());
    });
    const std::vector<std::string> names = ending.graph.names_of(ids);
    const auto name_of = [&](std::uint64_t id) -> const std::string& {
      return names[std::ranges::lower_bound(ids, id) - ids.begin()];
    };
    std::vector<Heading> headings{Heading::of_ids("source"), Heading::of_ids("target")};
    if (reads_weights) headings.push_back({"weight", ColumnType::float64});
    const Work work = 20 * (1 + ending.total().edges / ending.total().vertices);
    ending.results.table("", std::move(headings), sources_shown)
        .add_rows(masters, work, [&](LocalId v, RowWriter& rows) {
          const std::string& from = name_of(ending.graph.id(v));
          const std::span<const Arc> arcs = ending.value(v).arcs;
          for (const auto& [to, weight] : arcs.first(std::min(arcs.size(), most_rows_of_a_source)))
            reads_weights ? rows.add(from, name_of(to), weight) : rows.add(from, name_of(to));
        });
  }

  std::string check_end(const WholeState<InducedSubgraph>& state) const {
    WholeGraph unweighted{state.ids, state.edges, state.directed};
    for (WholeGraph::Edge& edge : unweighted.edges) edge.weight = 1;
    const std::vector<double> away =
        algorithms::PlainDistances(unweighted, along).from_ids(source.ids());
    std::vector<std::vector<Arc>> arcs(state.size());
    for (const auto& [from, to, weight] : state.edges) {
      if (away[from] <= hops && away[to] <= hops) arcs[from].emplace_back(state.ids[to], weight);
    }
    for (std::size_t v = 0; v < state.size(); ++v) {
      if (state.values[v].is_inside != (away[v] <= hops) || state.values[v].arcs != arcs[v])
        return fmt::format("vertex {} is {} hops away, and keeps the wrong edges", state.ids[v],
                           away[v]);
    }
    return "";
  }
};

}  // namespace

Description Neighborhood::describe() {
  return {"neighborhood",
          "Write the edges between the vertices near a source, as a graph",
          {algorithms::source_option(source),
           {"--hops", &hops, "How far from a source a vertex may be"},
           {"--direction", &direction, "The edges that a hop follows: out (default), in or both"}}};
}

Plan Neighborhood::plan(const Request& request) const {
  if (direction != "out" && direction != "in" && direction != "both")
    throw InputError(fmt::format("--direction must be out, in or both, not \"{}\"", direction));
  const Edges one_way = direction == "in" ? Edges::in : Edges::out;
  return algorithms::exact(
      InducedSubgraph{source, hops, direction == "both" ? Edges::all : one_way}, request);
}

}  // namespace weft
