#include "reference.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <set>

namespace weft::testing {
namespace {

constexpr double unreachable = std::numeric_limits<double>::infinity();

bool is_plain_integer(const std::string& id) {
  const std::string digits = id.substr(id[0] == '-' ? 1 : 0);
  return digits.find_first_not_of("0123456789") == std::string::npos &&
         (digits[0] != '0' || id == "0");
}

std::vector<std::string> sorted_ids(const TestGraph& graph) {
  std::set<std::string> distinct;
  for (const TestEdge& edge : graph.edges) distinct.insert({edge.source, edge.target});
  std::vector<std::string> ids(distinct.begin(), distinct.end());
  if (std::ranges::all_of(ids, is_plain_integer)) {
    std::ranges::sort(ids, {}, [](const std::string& id) { return std::stold(id); });
  }
  return ids;
}

}  // namespace

PlainGraph::PlainGraph(const TestGraph& graph) : ids(sorted_ids(graph)) {
  std::map<std::string, std::size_t> index;
  for (const std::string& id : ids) index.emplace(id, index.size());
  std::map<std::pair<std::size_t, std::size_t>, std::vector<double>> weights;
  for (const TestEdge& edge : graph.edges) {
    std::pair ends(index[edge.source], index[edge.target]);
    if (!graph.directed && ends.first > ends.second) std::swap(ends.first, ends.second);
    if (ends.first != ends.second || graph.keep_self_loops) weights[ends].push_back(edge.weight);
  }
  for (auto& [ends, repeats] : weights) {
    if (!graph.keep_duplicates) repeats = {std::ranges::min(repeats)};
    for (const double weight : repeats) {
      ++edges;
      arcs.push_back({ends.first, ends.second, weight});
      if (!graph.directed) arcs.push_back({ends.second, ends.first, weight});
    }
  }
}

Answer PlainGraph::by_id(const std::vector<double>& values) const {
  Answer answer;
  for (std::size_t v = 0; v < ids.size(); ++v) answer[ids[v]] = values[v];
  return answer;
}

Answer plain_pagerank(const PlainGraph& graph, int rounds, double damping, bool normalized) {
  const std::size_t n = graph.ids.size();
  const double unit = normalized ? 1.0 / static_cast<double>(n) : 1;
  std::vector<double> degrees(n);
  for (const PlainArc& arc : graph.arcs) ++degrees[arc.from];
  std::vector<double> ranks(n, unit);
  for (int round = 0; round < rounds; ++round) {
    double in_sinks = 0;
    for (std::size_t v = 0; v < n; ++v) in_sinks += normalized && degrees[v] == 0 ? ranks[v] : 0;
    std::vector<double> next(n, (1 - damping) * unit + damping * in_sinks * unit);
    for (const PlainArc& arc : graph.arcs)
      next[arc.to] += damping * ranks[arc.from] / degrees[arc.from];
    ranks = next;
  }
  return graph.by_id(ranks);
}

Answer plain_distances(const PlainGraph& graph) {
  std::vector<double> distances(graph.ids.size(), unreachable);
  distances[0] = 0;
  for (bool shortened = true; std::exchange(shortened, false);) {
    for (const PlainArc& arc : graph.arcs) {
      if (distances[arc.from] + arc.weight >= distances[arc.to]) continue;
      distances[arc.to] = distances[arc.from] + arc.weight;
      shortened = true;
    }
  }
  return graph.by_id(distances);
}

Answer plain_component_sizes(const PlainGraph& graph) {
  std::vector<std::size_t> parents(graph.ids.size());
  std::iota(parents.begin(), parents.end(), 0);
  const auto root = [&](std::size_t v) {
    while (parents[v] != v) v = parents[v] = parents[parents[v]];
    return v;
  };
  for (const PlainArc& arc : graph.arcs) {
    const std::size_t joined = root(arc.to);
    parents[root(arc.from)] = joined;
  }
  std::vector<double> members(parents.size());
  for (std::size_t v = 0; v < parents.size(); ++v) ++members[root(v)];
  std::vector<double> sizes(parents.size());
  for (std::size_t v = 0; v < parents.size(); ++v) sizes[v] = members[root(v)];
  return graph.by_id(sizes);
}

double distance(const Answer& found, const Answer& expected) {
  if (found.size() != expected.size()) return unreachable;
  double largest = 0;
  for (const auto& [id, value] : expected) {
    const auto other = found.find(id);
    if (other == found.end()) return unreachable;
    if (other->second == value) continue;
    const double difference = std::abs(other->second - value) / std::abs(value);
    largest = std::isnan(difference) ? unreachable : std::max(largest, difference);
  }
  return largest;
}

}  // namespace weft::testing
