// Judges communities for `check`, from the list of edges. It shares no code with the search.
#include "communities/verification.hpp"

#include <fmt/core.h>

#include <cmath>
#include <map>
#include <vector>

namespace weft::algorithms::communities {
namespace {

/// Each community must be what a search reaches in it from its smallest vertex, and have that name.
std::string find_stray(const WholeGraph& graph, std::span<const std::uint64_t> communities) {
  std::vector<std::vector<std::size_t>> neighbors(graph.size());
  for (const WholeGraph::Edge& edge : graph.edges) {
    if (communities[edge.source] != communities[edge.target]) continue;
    neighbors[edge.source].push_back(edge.target);
    neighbors[edge.target].push_back(edge.source);
  }
  std::vector<bool> is_reached(graph.size());
  for (std::size_t first = 0; first < graph.size(); ++first) {
    if (is_reached[first]) continue;
    if (communities[first] != graph.ids[first]) {
      return fmt::format("vertex {} is the smallest of a connected piece of the community {}",
                         graph.ids[first], communities[first]);
    }
    for (std::vector<std::size_t> waiting{first}; !waiting.empty();) {
      const std::size_t v = waiting.back();
      waiting.pop_back();
      if (!is_reached[v]) waiting.insert(waiting.end(), neighbors[v].begin(), neighbors[v].end());
      is_reached[v] = true;
    }
  }
  return {};
}

}  // namespace

std::string find_flaw(const WholeGraph& graph, std::span<const std::uint64_t> communities,
                      double resolution, double modularity) {
  if (std::string stray = find_stray(graph, communities); !stray.empty()) return stray;
  double total = 0;
  for (const WholeGraph::Edge& edge : graph.edges) total += edge.weight;
  // As shares of the whole weight.
  std::map<std::uint64_t, double> volumes;
  std::map<std::pair<std::uint64_t, std::uint64_t>, double> between;
  for (const auto& [source, target, weight] : graph.edges) {
    if (weight == 0) continue;
    volumes[communities[source]] += weight / total / 2;
    volumes[communities[target]] += weight / total / 2;
    between[std::minmax(communities[source], communities[target])] += weight / total;
  }
  const double tolerance = 1e-9 * (1 + resolution);
  double expected = 0;
  for (const auto& [community, volume] : volumes) expected -= resolution * volume * volume;
  for (const auto& [ends, share] : between) {
    const auto [a, b] = ends;
    const double gain = share - 2 * resolution * volumes[a] * volumes[b];
    if (a == b) expected += share;
    if (a != b && gain > tolerance)
      return fmt::format("merging the communities {} and {} would gain {}", a, b, gain);
  }
  if (std::abs(modularity - expected) <= tolerance) return {};
  return fmt::format("the modularity is {}, but {} was reported", expected, modularity);
}

}  // namespace weft::algorithms::communities
