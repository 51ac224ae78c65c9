// The shortest paths themselves. The first step finds only distances, which keeps the search as
// fast as it is without paths. The second reads the paths off those.
#include "paths/routes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "exact.hpp"
#include "paths/path_tree.hpp"

namespace weft::algorithms {
namespace {

struct Routes {
  VertexOption source;
  bool reads_weights = false;
  bool needs_nonnegative_weights = reads_weights;

  /// Calls `use(PathTree)` in the second step.
  bool search_then(auto& step, const auto& use) const {
    const DistributedGraph& graph = step.graph;
    if (step.number() == 0) {
      const Array<double> found = search_from(graph, masters_named(graph, source), reads_weights);
      for_each_master(graph, [&](LocalId v) { step.value(v).distance = found[raw(v)]; });
      return true;
    }
    Array<double> distances(graph.size());
    for_each_master(graph, [&](LocalId v) { distances[raw(v)] = step.value(v).distance; });
    use(PathTree(graph, source, std::move(distances)));
    return false;
  }
};

struct AllPaths : Routes {
  struct Value {
    double distance = infinity;
    std::uint64_t origin = 0;
    std::optional<std::uint64_t> previous{};
    static constexpr std::array field_names{"distance", "origin", "previous"};
  };
  static constexpr std::array columns = Value::field_names;

  Description describe() { return {.options = {source_option(source)}}; }
  Value init(const Vertex& /*vertex*/) const { return {}; }
  bool step(Step<AllPaths>& step) const {
    return search_then(step, [&](const PathTree& tree) {
      const Array<std::uint64_t> origins = tree.origins();
      for_each_master(step.graph, [&](LocalId v) {
        Value& value = step.value(v);
        if (value.distance < infinity) value.origin = origins[raw(v)];
        if (tree.previous(v) != PathTree::none) value.previous = step.graph.id(tree.previous(v));
      });
    });
  }
  auto output(const Value& value) const {
    std::optional<VertexId> origin;
    std::optional<VertexId> previous;
    if (value.distance < infinity) origin = {value.origin};
    if (value.previous) previous = {*value.previous};
    return std::tuple(value.distance, origin, previous);
  }

  std::string check_end(const WholeState<AllPaths>& state) const {
    const PlainDistances plain(state);
    const std::vector<double> right = plain.from_ids(source.ids());
    for (std::size_t v = 0; v < state.size(); ++v) {
      const auto& [distance, origin, previous] = state.values[v];
      if (distance != right[v])
        return fmt::format("vertex {} is at {}, not {}", state.ids[v], distance, right[v]);
      if (previous.has_value() != (distance < infinity && !source.contains(state.ids[v])))
        return fmt::format("vertex {} has a previous one by mistake, or lacks one", state.ids[v]);
      std::size_t at = v;
      for (std::size_t hops = 0; const auto id = state.values[at].previous; ++hops) {
        const std::size_t before = state.place_of(*id);
        if (hops == state.size() || right[before] + plain.weight(before, at) != right[at])
          return fmt::format("the path to vertex {} is no shortest path", state.ids[v]);
        at = before;
      }
      if (distance < infinity && state.ids[at] != origin)
        return fmt::format("the path to vertex {} does not start at its origin", state.ids[v]);
    }
    return "";
  }
};

struct OnePath : Routes {
  static constexpr std::uint64_t off_the_path = UINT64_MAX;
  struct Value {
    double distance = infinity;
    std::uint64_t hops_left = off_the_path;
    static constexpr std::array field_names{"distance", "hops_left"};
  };
  VertexOption target;

  Description describe() { return {.options = {source_option(source), target_option(target)}}; }
  Value init(const Vertex& /*vertex*/) const { return {}; }
  bool step(Step<OnePath>& step) const {
    return search_then(step, [&](const PathTree& tree) {
      for (const auto& [v, hops_left] : tree.path_to(target)) step.value(v).hops_left = hops_left;
    });
  }
  double output(const Value& value) const { return value.distance; }

  static constexpr bool concludes_without_edges = true;
  Summary conclude(const Ending<OnePath>& ending) const {
    // The hops that are left, an id and a distance.
    std::vector<std::tuple<std::uint64_t, std::uint64_t, double>> path;
    bool is_reached = true;
    ending.worker.executor().run(ending.graph.masters(), [&] {
      for (std::uint32_t v = 0; v < ending.graph.masters(); ++v) {
        const auto& [distance, hops_left] = ending.value(LocalId{v});
        if (hops_left == off_the_path) continue;
        path.emplace_back(hops_left, ending.graph.id(LocalId{v}), distance);
        is_reached &= distance < infinity;
      }
    });
    if (!ending.worker.all_reduce(is_reached, std::logical_and())) {
      throw InputError(fmt::format(
          "--target: no path leads to \"{}\" from {}", target.names()[0],
          source.ids().size() == 1 ? fmt::format("\"{}\"", source.names()[0]) : "any --source"));
    }
    path = ending.worker.gather_on_first(std::move(path));
    std::vector<std::uint64_t> ids;
    ending.worker.executor().run(20 * path.size(), [&] {
      std::ranges::sort(path, std::greater());
      for (const auto& stop : path) ids.push_back(std::get<1>(stop));
    });
    const std::vector<std::string> names = ending.graph.names_of(ids);
    ending.results.table("", {Heading::of_ids("vertex"), {"distance", ColumnType::float64}}, 1)
        .add_rows(20 * path.size(), [&](RowWriter& rows) {
          for (std::size_t i = 0; i < path.size(); ++i) rows.add(names[i], std::get<2>(path[i]));
        });
    if (path.empty()) return {};
    return {{Figure::real("distance", std::get<2>(path.back())),
             Figure::count("hops", path.size() - 1)}};
  }

  bool accepts_graph(const WholeGraph& graph) const {
    return PlainDistances(graph).from_ids(source.ids())[graph.place_of(target.id())] < infinity;
  }
  std::string check_end(const WholeState<OnePath>& state) const {
    const PlainDistances plain(state);
    const std::vector<double> right = plain.from_ids(source.ids());
    std::multimap<std::uint64_t, std::size_t, std::greater<>> path;
    for (std::size_t v = 0; v < state.size(); ++v) {
      if (state.values[v].hops_left != off_the_path) path.emplace(state.values[v].hops_left, v);
    }
    if (path.empty() || !source.contains(state.ids[path.begin()->second]) ||
        state.ids[path.rbegin()->second] != target.id())
      return "the path does not lead from a source to the target";
    std::optional<std::size_t> before;
    double length = 0;
    for (const auto& [hops_left, v] : path) {
      if (before) length += plain.weight(*before, v);
      if (length != right[v] || length != state.values[v].distance)
        return fmt::format("the path is no shortest one at vertex {}", state.ids[v]);
      before = v;
    }
    return "";
  }
};

}  // namespace

Plan plan_routes(const VertexOption& source, const std::optional<VertexOption>& target,
                 bool weighted, const Request& request) {
  if (!request.is_for_sync)
    throw InputError("--paths and --target run only on the sync engine; use --engine sync");
  if (target) return exact(OnePath{{source, weighted}, *target}, request);
  return exact(AllPaths{{source, weighted}}, request);
}

}  // namespace weft::algorithms
