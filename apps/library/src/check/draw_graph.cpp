// Most graphs are tiny, since a bug shows soonest and most clearly there. The rest have what a tiny
// graph cannot have. Those come at fixed seeds, so that any 50 in a row have each kind.
#include "check/draw_graph.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "check/draw.hpp"

namespace weft {
namespace {

constexpr std::uint64_t most_tiny_vertices = 50;
constexpr std::uint64_t seeds_in_a_cycle = 50;

enum class GraphKind : std::uint8_t { tiny, hub, path, large };
enum class WeightKind : std::uint8_t { whole, with_zeros, fractions };

GraphKind kind_for(std::uint64_t seed) {
  switch (seed % seeds_in_a_cycle) {
    case 17:
    case 42:
      return GraphKind::hub;
    case 29:
      return GraphKind::path;
    case 47:
      return GraphKind::large;
    default:
      return GraphKind::tiny;
  }
}

/// It always has an edge from its first vertex to its second.
class GraphDice {
 public:
  GraphDice(RandomStream random, const CheckLimits& limits)
      : random_(random), limits_(limits), graph_{{}, {{0, 1}}} {}

  WholeGraph roll(GraphKind kind) && {
    const std::uint64_t most =
        std::min(limits_.max_vertices.value_or(UINT64_MAX),
                 std::min(limits_.max_id.value_or(UINT64_MAX), UINT64_MAX - 1) + 1);
    const std::uint64_t size = std::min(most, size_for(kind));
    if (kind == GraphKind::tiny) add_patterns(size);
    if (kind == GraphKind::hub) add_hub(size, random_.below(3));
    if (kind == GraphKind::path) add_path(size);
    const std::uint64_t further = kind == GraphKind::tiny    ? random_.below(3 * size)
                                  : kind == GraphKind::large ? size + random_.below(size)
                                  : kind == GraphKind::hub   ? random_.below(size / 8 + 1)
                                                             : 0;
    for (std::uint64_t left = further; left > 0; --left) {
      const std::uint64_t source = random_.below(size);
      graph_.edges.push_back({source, random_.below(size)});
    }
    return std::move(graph_);
  }

 private:
  std::uint64_t size_for(GraphKind kind) {
    if (kind == GraphKind::hub) return 300 + random_.below(100);
    if (kind == GraphKind::path) return 260 + random_.below(140);
    if (kind == GraphKind::large) return 1100 + random_.below(one_of(random_, {500U, 500U, 4000U}));
    return 2 + random_.below(one_of<std::uint64_t>(random_, {4, 15, most_tiny_vertices - 1}));
  }

  /// Its edges lead out, in, or both ways.
  void add_hub(std::uint64_t size, std::uint64_t way) {
    for (std::uint64_t v = 2; v < size; ++v) {
      if (way != 1) graph_.edges.push_back({0, v});
      if (way != 0) graph_.edges.push_back({v, 0});
    }
  }

  void add_path(std::uint64_t size) {
    for (std::uint64_t v = 2; v < size; ++v) graph_.edges.push_back({v - 1, v});
  }

  void add_patterns(std::uint64_t size) {
    if (random_.below(3) == 0) {  // A ring.
      add_path(size);
      graph_.edges.push_back({size - 1, 0});
    }
    if (random_.below(3) == 0) {  // A small hub.
      for (std::uint64_t v = 2; v < size; ++v)
        graph_.edges.push_back(random_.below(2) == 0 ? WholeGraph::Edge{0, v}
                                                     : WholeGraph::Edge{v, 0});
    }
    if (random_.below(4) == 0) {  // A clique.
      for (std::uint64_t v = 0; v < std::min<std::uint64_t>(size, 7); ++v) {
        for (std::uint64_t other = 0; other < v; ++other) graph_.edges.push_back({v, other});
      }
    }
  }

  RandomStream random_;
  const CheckLimits& limits_;
  WholeGraph graph_;
};

/// Fractions are sixteenths, whose sums are exact, so that ties do not depend on rounding.
void draw_weights(RandomStream& random, WeightKind kind, const CheckLimits& limits,
                  WholeGraph& graph) {
  const double step = kind == WeightKind::fractions && !limits.whole_weights ? 1.0 / 16 : 1;
  const double usual_least = kind == WeightKind::with_zeros ? 0 : step;
  const double most = limits.max_weight.value_or(std::max(9.0, limits.min_weight.value_or(0) + 8));
  const double least = limits.min_weight.value_or(usual_least < most ? usual_least : most / 16);
  const double first = std::ceil(least / step) * step;
  const bool has_steps = first < most || limits.whole_weights;
  for (WholeGraph::Edge& edge : graph.edges) {
    const double share = random.unit();
    edge.weight = has_steps
                      ? first + step * std::floor(share * (std::floor((most - first) / step) + 1))
                      : least + share * (most - least);
    if (kind == WeightKind::with_zeros && least <= 0 && most >= 0 && random.below(4) == 0)
      edge.weight = 0;
  }
}

std::size_t places_in(const WholeGraph& graph) {
  std::size_t places = graph.ids.size();
  for (const WholeGraph::Edge& edge : graph.edges)
    places = std::max({places, edge.source + 1, edge.target + 1});
  return places;
}

/// 0 and 1 stay. Of the others, some share their low 32 bits with those or with each other.
void draw_wide_ids(RandomStream& random, std::uint64_t max_id, WholeGraph& graph) {
  const std::size_t size = places_in(graph);
  if (max_id / 4 < size) return;
  const bool shares_bits = max_id >> 40 > 0 && random.below(2) == 0;
  std::set<std::uint64_t> ids{0, 1};
  while (ids.size() < size) {
    const std::uint64_t id = random.below(max_id);
    ids.insert(shares_bits ? id >> 32 << 32 | random.below(4) : id);
  }
  graph.ids.assign(ids.begin(), ids.end());
}

InlineGraph as_rows(const WholeGraph& graph) {
  if (!graph.ids.empty() && places_in(graph) > graph.ids.size())
    throw InputError("the program's `draw_graph` gave an edge whose end is no place in `ids`");
  const auto id = [&](std::size_t place) {
    return std::to_string(graph.ids.empty() ? place : graph.ids[place]);
  };
  InlineGraph rows;
  for (const auto& [source, target, weight] : graph.edges)
    rows.edges.push_back({id(source), id(target), weight});
  return rows;
}

/// Each name that the graph lacks takes the place of a vertex that no option names.
void name_vertices_of(const Job& job, const Plan& plan, InlineGraph& graph) {
  std::set<std::string> wanted;
  for (const auto& [flag, name] : held_by(plan).vertices) {
    const auto given = std::ranges::find(job.vertices, flag, &NamedVertex::flag);
    wanted.insert(given != job.vertices.end() ? given->id : name.value_or("0"));
  }
  for (const std::string& name : wanted) {
    const std::vector<std::string> all = graph.vertices();
    if (std::ranges::count(all, name) > 0) continue;
    const auto spare =
        std::ranges::find_if(all, [&](const auto& id) { return !wanted.contains(id); });
    if (spare == all.end()) {
      graph.edges.push_back({all.back(), name});
      continue;
    }
    for (InlineGraph::Edge& edge : graph.edges) {
      for (std::string* end : {&edge.source, &edge.target}) *end = *end == *spare ? name : *end;
    }
  }
}

void draw_own_graph(RandomStream random, Scenario& scenario) {
  const WholeGraph graph = scenario.program().plain.draw_graph(random);
  scenario.graph = as_rows(graph);
  const std::vector<std::string> linked = scenario.graph.vertices();
  const std::set<std::string> known(linked.begin(), linked.end());
  for (const std::uint64_t id : graph.ids) {
    // A loop that is dropped leaves a vertex without edges.
    if (const std::string name = std::to_string(id); !known.contains(name))
      scenario.graph.edges.push_back({name, name});
  }
  if (scenario.graph.edges.empty()) scenario.graph.edges.push_back({"0", "0"});
  if (!scenario.job.load.direction_is_given) scenario.job.load.directed &= graph.directed;
}

void draw_usual_graph(RandomStream random, GraphKind kind, Scenario& scenario) {
  const CheckLimits limits = scenario.limits_in_force();
  WholeGraph graph = GraphDice(RandomStream(random.next()), limits).roll(kind);
  using enum WeightKind;
  const WeightKind weights =
      one_of(random, {whole, whole, whole, whole, whole, with_zeros, fractions, fractions});
  draw_weights(random, weights, limits, graph);
  if (random.below(8) == 0) draw_wide_ids(random, limits.max_id.value_or(UINT64_MAX), graph);
  scenario.graph = as_rows(graph);
  scenario.is_optional = kind != GraphKind::tiny;
  scenario.is_unusual = scenario.is_optional || !graph.ids.empty() || weights != whole;
  LoadOptions& load = scenario.job.load;
  load.directed &= random.below(2) == 0 || load.direction_is_given;
  load.keep_duplicates |= random.below(4) == 0;
  load.keep_self_loops |= random.below(4) == 0;
}

}  // namespace

void draw_graph(Scenario& scenario, std::uint64_t attempt) {
  const RandomStream random = Random(scenario.cluster.seed).stream("graph", attempt);
  // A program that refuses a few large graphs will likely refuse them all.
  const bool may_be_large = attempt < 4 && scenario.limits_in_force().max_vertices.value_or(
                                               UINT64_MAX) > most_tiny_vertices;
  const GraphKind kind = may_be_large ? kind_for(scenario.cluster.seed) : GraphKind::tiny;
  scenario.program().plain.draw_graph ? draw_own_graph(random, scenario)
                                      : draw_usual_graph(random, kind, scenario);
  name_vertices_of(scenario.job, scenario.plan(), scenario.graph);
}

void take_tiny_graph(Scenario& scenario) {
  if (scenario.program().plain.draw_graph) return draw_graph(scenario, 0);
  const CheckLimits limits = scenario.limits_in_force();
  const bool has_third = limits.max_vertices.value_or(3) > 2 && limits.max_id.value_or(2) > 1;
  WholeGraph graph{{}, {{0, 1}, {1, 2}, {2, 0}}};
  graph.edges.resize(has_third ? 3 : 1);
  RandomStream random = Random(scenario.cluster.seed).stream("graph");
  draw_weights(random, WeightKind::whole, limits, graph);
  scenario.graph = as_rows(graph);
  name_vertices_of(scenario.job, scenario.plan(), scenario.graph);
}

void check_limits(const CheckLimits& limits) {
  if (limits.max_vertices.value_or(2) < 2 || limits.max_id.value_or(1) < 1)
    throw InputError("a drawn graph has the vertices 0 and 1; raise --max-vertices or --max-id");
  const double least = limits.min_weight.value_or(std::min(0.0, limits.max_weight.value_or(0)));
  const double most = limits.max_weight.value_or(least + 8);
  if (!std::isfinite(most - least) || (limits.whole_weights ? std::ceil(least) : least) > most)
    throw InputError("no weight lies between --min-weight and --max-weight");
  const bool has_usual_weights = most >= (limits.whole_weights ? 1 : 0);
  if (!limits.min_weight && !has_usual_weights)
    throw InputError(fmt::format("--max-weight {} needs --min-weight beside it", most));
  for (const auto& bound :
       {limits.relative_tolerance, limits.absolute_tolerance, limits.hang_seconds}) {
    if (!(bound.value_or(0) >= 0))
      throw InputError("a tolerance and --hang-seconds must be 0 or more");
  }
}

}  // namespace weft
