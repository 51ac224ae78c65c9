// The longest shortest path, ignoring direction. A step searches all components at once, each from
// one vertex. The longest path that any search finds is the bound from below.
//
// First come the sweeps: from the hub, then from the farthest vertex found, and so on while the
// distance grows. The first reaches at least half the diameter, and in a tree the second all of it.
//
// A vertex is open while it may be an end of a longer path. No two are farther apart than by way of
// a search's start, so each search closes some. As in Takes and Kosters's method, further searches
// start in turn at the most central vertex and at the most remote open one. Once none is open, the
// bound is exact. The smallest id wins each tie.
#include <fmt/core.h>

#include "exact.hpp"
#include "paths/diameter_bounds.hpp"
#include "paths/diameter_on_disk.hpp"
#include "paths/search.hpp"

namespace weft::algorithms::diameter {
namespace {

constexpr auto greater_of = [](const auto& a, const auto& b) { return std::max(a, b); };

struct Searches {
  /// After the sweeps it stops at so many steps, or once those have searched both the whole graph
  /// so many times and so many vertices and arcs.
  static constexpr std::uint64_t most_further_steps = 64;
  static constexpr std::uint64_t further_passes = 4;
  static constexpr std::uint64_t further_work = 1 << 22;

  using Value = VertexBounds;
  using Total = GraphBounds;
  struct Components {
    Groups groups;
    Array<HubClaim> hubs;
  };
  using Workspace = std::unique_ptr<Components>;
  static constexpr bool needs_undirected = true;
  static constexpr const char* column = "distance";

  bool must_be_exact = false;
  bool reads_weights = false;
  bool needs_nonnegative_weights = reads_weights;

  Value init(const Vertex& /*vertex*/) const { return {}; }
  double output(const Value& value) const { return value.distance; }

  bool step(Step<Searches>& step) const {
    if (!step.workspace()) find_components(step);
    const auto starts = [&](LocalId v) { return step.value(v).turn == step.number() + 1; };
    const Array<Reach> reaches =
        tighten(step, search_from(step.graph, masters_where(step.graph, starts), reads_weights));
    return (step.total().steps == 0 && sweep_on(step, reaches)) || search_on(step);
  }

  /// Not collective.
  static void for_each_component(Step<Searches>& step, const auto& visit) {
    const std::uint32_t count = step.workspace()->groups.size();
    step.worker.executor().run(Work{4} * count, [&] {
      for (std::uint32_t i = 0; i < count; ++i) visit(i);
    });
  }

  /// Calls `hear(master, news)` with what `news_of` returns for each master's component.
  static void tell_vertices(Step<Searches>& step, const auto& news_of, const auto& hear) {
    Array<decltype(news_of(0U))> news(step.workspace()->groups.size());
    for_each_component(step, [&](std::uint32_t i) { news[i] = news_of(i); });
    news = step.workspace()->groups.carry_back(news);
    for_each_master(step.graph, [&](LocalId v) { hear(v, news[raw(v)]); });
  }

  /// `start_of` gives a component an id, or nothing. Returns whether any search is to start.
  static bool set_turn(Step<Searches>& step, std::uint64_t turn, const auto& start_of) {
    bool any = false;
    for_each_component(step, [&](std::uint32_t i) { any |= start_of(i).has_value(); });
    if (!step.worker.all_reduce(any, std::logical_or())) return false;
    tell_vertices(step, start_of, [&](LocalId v, std::optional<std::uint64_t> start) {
      if (start == step.graph.id(v)) step.value(v).turn = turn;
    });
    return true;
  }

  void find_components(Step<Searches>& step) const {
    Groups groups = group_by_component(step.graph, reads_weights);
    Array<HubClaim> hubs = groups.totals(
        [&](std::uint32_t v) { return hub_claim(step.graph, LocalId{v}); }, greater_of);
    step.workspace() = std::make_unique<Components>(Components{std::move(groups), std::move(hubs)});
    if (step.number() == 0)
      set_turn(step, 1,
               [&](std::uint32_t i) { return std::optional(~step.workspace()->hubs[i].second); });
  }

  /// Brings all bounds up to date with a search.
  static Array<Reach> tighten(Step<Searches>& step, const Array<double>& found) {
    const Groups& groups = step.workspace()->groups;
    const Array<HubClaim>& hubs = step.workspace()->hubs;
    Total& total = step.total();
    const auto reach_of = [&](std::uint32_t v) {
      const Value& value = step.value(LocalId{v});
      return Reach{found[v] == 0,
                   {found[v], 0, ~step.graph.id(LocalId{v})},
                   value.upper > total.longest ? found[v] : 0,
                   value.lower};
    };
    Array<Reach> reaches =
        groups.totals(reach_of, [](const Reach& a, const Reach& b) { return Reach::join(a, b); });
    std::pair<double, HubClaim> best{};
    for_each_component(step, [&](std::uint32_t i) {
      if (reaches[i].is_searched) best = std::max(best, {reaches[i].length(), hubs[i]});
    });
    best = step.worker.all_reduce(best, greater_of);
    if (2 * best.first == infinity)
      throw InputError("a path's weights add up to about 1e308 or more; scale them down");
    const bool is_new =
        total.steps == 0 ? best >= std::pair(total.longest, total.hub) : best.first > total.longest;
    if (is_new) {
      std::tie(total.longest, total.hub) = best;
      const auto wins = [&](std::uint32_t i) -> std::uint8_t {
        return hubs[i] == total.hub ? 1 : 0;
      };
      tell_vertices(step, wins, [&](LocalId v, std::uint8_t has_won) {
        step.value(v).distance = has_won != 0 ? found[raw(v)] : infinity;
      });
    }
    const auto farthest_open = [&](std::uint32_t i) { return reaches[i].farthest_open; };
    tell_vertices(step, farthest_open, [&](LocalId v, double onward) {
      step.value(v).upper = std::min(step.value(v).upper, found[raw(v)] + onward);
    });
    const auto length_of = [&](std::uint32_t i) { return reaches[i].length(); };
    tell_vertices(step, length_of, [&](LocalId v, double length) {
      double& lower = step.value(v).lower;
      if (length < infinity) lower = std::max({lower, found[raw(v)], length - found[raw(v)]});
    });
    return reaches;
  }

  static bool sweep_on(Step<Searches>& step, const Array<Reach>& reaches) {
    return set_turn(step, step.number() + 2, [&](std::uint32_t i) {
      const Reach& reach = reaches[i];
      const bool goes_on = reach.is_searched && reach.length() > reach.to_beat &&
                           2 * reach.length() >= step.total().longest;
      return goes_on ? std::optional(~std::get<2>(reach.farthest)) : std::nullopt;
    });
  }

  bool search_on(Step<Searches>& step) const {
    const DistributedGraph& graph = step.graph;
    Total& total = step.total();
    const auto prospect_of = [&](std::uint32_t v) {
      const Value& value = step.value(LocalId{v});
      const auto [degree, rank] = hub_claim(graph, LocalId{v});
      return Prospect{value.turn == 0 ? Candidate(-value.lower, degree, rank) : nobody,
                      value.upper > total.longest ? Candidate(value.upper, 0, rank) : nobody,
                      1 + degree};
    };
    const Array<Prospect> prospects = step.workspace()->groups.totals(
        prospect_of, [](const Prospect& a, const Prospect& b) { return Prospect::join(a, b); });
    double upper = total.longest;
    std::uint64_t open_size = 0;
    for_each_component(step, [&](std::uint32_t i) {
      upper = std::max(upper, merit_of(prospects[i].remote));
      open_size += prospects[i].is_open() ? prospects[i].size : 0;
    });
    total.upper = step.worker.all_reduce(upper, greater_of);
    // A step visits each vertex, whatever it searches.
    total.work += graph.vertex_count() + step.worker.all_reduce(open_size, std::plus());
    const std::uint64_t pass =
        2 * graph.vertex_count() + step.worker.all_reduce(graph.arcs(), std::plus());
    const bool is_cheap = ++total.steps <= most_further_steps &&
                          total.work <= std::max(further_passes * pass, further_work);
    return (is_cheap || must_be_exact) && set_turn(step, step.number() + 2, [&](std::uint32_t i) {
             const Candidate& start =
                 total.steps % 2 == 1 ? prospects[i].central : prospects[i].remote;
             return prospects[i].is_open() ? std::optional(~std::get<2>(start)) : std::nullopt;
           });
  }

  std::string describe_total(const Total& total) const {
    return total.steps == 0 ? fmt::format("at least {}", total.longest)
                            : fmt::format("from {} to {}", total.longest, total.upper);
  }
  Summary summarize(const Total& total) const {
    const Figure::Kind kind = reads_weights ? Figure::Kind::real : Figure::Kind::count;
    return {{{"diameter", kind, {total.longest}},
             {"upper_bound", kind, {total.upper}},
             Figure::flag("exact", total.upper == total.longest)}};
  }
  std::string check_end(const WholeState<Searches>& state) const {
    if (must_be_exact && state.total.upper != state.total.longest) return "the bounds do not meet";
    return find_flaw(state, state.values, state.total);
  }
};

}  // namespace
}  // namespace weft::algorithms::diameter

namespace weft {

Description Diameter::describe() {
  return {"diameter",
          "Find the longest shortest path, or bounds on it, ignoring direction",
          {{"--weighted", &weighted, "Add up weights, in place of counting hops"},
           {"--exact", &exact, "Search until the bounds meet, however long that takes"}}};
}

Plan Diameter::plan(const Request& request) const {
  if (request.engine != "disk")
    return algorithms::exact(algorithms::diameter::Searches{exact, weighted}, request);
  if (weighted || exact)
    throw InputError("--weighted and --exact need the edges in memory; use --engine sync");
  return algorithms::plan_diameter_on_disk(request);
}

}  // namespace weft
