#include "paths/plain_distances.hpp"

#include <algorithm>
#include <set>

namespace weft::algorithms {

PlainDistances::PlainDistances(const WholeGraph& graph, Edges along)
    : graph_(graph), arcs_(graph.size()) {
  for (const auto& [source, target, weight] : graph.edges) {
    if (!graph.directed || along != Edges::in) arcs_[source].emplace_back(target, weight);
    if (!graph.directed || along != Edges::out) arcs_[target].emplace_back(source, weight);
  }
  for (auto& row : arcs_) std::ranges::sort(row);
}

std::vector<double> PlainDistances::from(std::span<const std::size_t> sources) const {
  std::vector<double> distances(arcs_.size(), infinity);
  std::set<std::pair<double, std::size_t>> offers;
  for (const std::size_t source : sources) offers.emplace(0, source);
  while (!offers.empty()) {
    const auto [distance, vertex] = offers.extract(offers.begin()).value();
    if (distance >= distances[vertex]) continue;
    distances[vertex] = distance;
    for (const auto& [other, weight] : arcs_[vertex]) {
      if (distance + weight < distances[other]) offers.emplace(distance + weight, other);
    }
  }
  return distances;
}

std::vector<double> PlainDistances::from_ids(std::span<const std::uint64_t> sources) const {
  std::vector<std::size_t> places;
  for (const std::uint64_t id : sources) places.push_back(graph_.place_of(id));
  return from(places);
}

double PlainDistances::weight(std::size_t source, std::size_t target) const {
  const auto arc = std::ranges::lower_bound(arcs_[source], std::pair(target, -infinity));
  if (arc == arcs_[source].end() || arc->first != target) return infinity;
  return arc->second;
}

}  // namespace weft::algorithms
