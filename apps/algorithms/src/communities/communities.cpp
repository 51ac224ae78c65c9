// Communities by Leiden (Traag, Waltman and van Eck) and Louvain (Blondel and others). A step is
// one iteration from the best communities so far, so a snapshot holds only those and their
// modularity.
#include "weft/algorithms/communities.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "communities/iteration.hpp"
#include "communities/verification.hpp"
#include "weft/steps.hpp"

namespace weft {
namespace algorithms::communities {
namespace {

constexpr double most_resolution = 1e9;
/// An iteration that gains less is idle.
constexpr double least_gain_of_iteration = 1e-5;
/// Without --iterations, a run ends after so many of those in a row,
constexpr std::uint64_t most_idle_iterations = 3;
/// or after so many in all,
constexpr std::uint64_t most_iterations = 10;
/// or before the edges of all its iterations are more than this.
constexpr std::uint64_t most_edges_iterated = 5'000'000;

struct Search {
  using Value = Key;
  struct Total {
    double modularity = 0;
    std::uint64_t idle_iterations = 0;
    static constexpr std::array field_names{"modularity", "idle_iterations"};
  };
  static constexpr const char* column = "community";
  static constexpr bool output_is_vertex = true;
  static constexpr bool needs_undirected = true;

  Method method;
  bool reads_weights = false;
  bool needs_nonnegative_weights = false;
  /// The engine stops it, at the user's count.
  bool is_counted = false;

  Value init(const Vertex& vertex) const { return vertex.id(); }

  bool step(Step<Search>& step) const {
    const DistributedGraph& graph = step.graph;
    const bool is_first = step.number() == 0;
    std::optional<Array<Key>> start;
    if (!is_first) {
      Array<Key>& keys = start.emplace(graph.masters());
      graph.for_each(1, [&](LocalId v) { keys[raw(v)] = step.value(v); });
    }
    Found found = iterate(graph, method, std::move(start),
                          step.worker.random(fmt::format("communities {}", step.number())));
    auto& [modularity, idle_iterations] = step.total();
    const double gain = found.modularity - modularity;
    if (is_first || gain > 0) {
      const Groups groups(step.worker, std::exchange(found.communities, {}));
      const Array<Key> names =
          groups.carry_back(groups.totals([&](std::uint32_t v) { return graph.id(LocalId{v}); },
                                          [](Key a, Key b) { return std::min(a, b); }));
      graph.for_each(1, [&](LocalId v) { step.value(v) = names[raw(v)]; });
      modularity = found.modularity;
    }
    idle_iterations = is_first || gain >= least_gain_of_iteration ? 0 : idle_iterations + 1;
    if (is_counted) return true;
    const std::uint64_t edges = step.worker.all_reduce(graph.arcs(), std::plus()) / 2;
    const std::uint64_t done = step.number() + 1;
    return idle_iterations < most_idle_iterations && done < most_iterations &&
           (done + 1) * edges <= most_edges_iterated;
  }

  Summary summarize(Total total) const { return {{Figure::real("modularity", total.modularity)}}; }
  std::string describe_total(Total total) const {
    return fmt::format("modularity {:.6f}", total.modularity);
  }
  std::string check_end(const WholeState<Search>& state) const {
    return find_flaw(state, state.values, method.resolution, state.total.modularity);
  }
};

Description describe_search(std::string name, std::string summary, double& resolution,
                            bool& weighted) {
  return {.name = std::move(name),
          .summary = std::move(summary),
          .options = {{"--resolution", &resolution, "A higher one gives smaller communities"},
                      {"--weighted", &weighted, "Count edges by their weights"}},
          .preview = Preview::groups,
          .groups = "communities"};
}

Plan plan_search(Method method, bool weighted, const Request& request) {
  if (!(method.resolution >= 0 && method.resolution <= most_resolution))
    throw InputError("--resolution must be from 0 to 1e9");
  if (request.iterations == 0U) throw InputError("--iterations must be at least 1");
  return Search{method, weighted, weighted, request.iterations.has_value()};
}

}  // namespace
}  // namespace algorithms::communities

Description Leiden::describe() {
  return algorithms::communities::describe_search(
      "leiden", "Find connected communities of high modularity, ignoring direction", resolution,
      weighted);
}

Plan Leiden::plan(const Request& request) const {
  return algorithms::communities::plan_search({true, resolution}, weighted, request);
}

Description Louvain::describe() {
  return algorithms::communities::describe_search(
      "louvain", "Find communities as leiden does, but contract them without refining", resolution,
      weighted);
}

Plan Louvain::plan(const Request& request) const {
  return algorithms::communities::plan_search({false, resolution}, weighted, request);
}

}  // namespace weft
