#include "analytics_reference.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <set>

namespace weft::testing {

std::vector<Values> plain_all_distances(const PlainGraph& graph, bool weighted) {
  const std::size_t n = graph.ids.size();
  std::vector<Values> between(n, Values(n, std::numeric_limits<double>::infinity()));
  for (std::size_t v = 0; v < n; ++v) between[v][v] = 0;
  for (const auto [from, to, weight] : graph.arcs)
    between[from][to] = std::min(between[from][to], weighted ? weight : 1);
  for (std::size_t via = 0; via < n; ++via) {
    for (Values& from : between) {
      for (std::size_t to = 0; to < n; ++to)
        from[to] = std::min(from[to], from[via] + between[via][to]);
    }
  }
  return between;
}

Values plain_strong_components(const PlainGraph& graph) {
  const std::vector<Values> between = plain_all_distances(graph, false);
  Values firsts;
  for (std::size_t v = 0; v < between.size(); ++v) {
    std::size_t first = 0;
    while (std::isinf(between[v][first] + between[first][v])) ++first;
    firsts.push_back(static_cast<double>(first));
  }
  return firsts;
}

std::pair<Values, Values> plain_neighborhoods(const PlainGraph& graph) {
  const std::size_t n = graph.ids.size();
  std::vector<std::vector<bool>> linked(n, std::vector<bool>(n));
  std::vector<std::set<std::size_t>> around(n);
  for (const PlainArc& arc : graph.arcs) {
    if (arc.from == arc.to) continue;
    linked[arc.from][arc.to] = true;
    around[arc.from].insert(arc.to);
    around[arc.to].insert(arc.from);
  }
  Values arcs(n);
  Values neighbors(n);
  for (std::size_t v = 0; v < n; ++v) {
    neighbors[v] = static_cast<double>(around[v].size());
    for (const std::size_t a : around[v]) {
      for (const std::size_t b : around[v]) arcs[v] += linked[a][b] ? 1 : 0;
    }
  }
  return {arcs, neighbors};
}

Values plain_labels(const PlainGraph& graph, int rounds) {
  Values labels(graph.ids.size());
  std::iota(labels.begin(), labels.end(), 0);
  for (int round = 0; round < rounds; ++round) {
    std::vector<std::map<double, int>> heard(labels.size());
    for (const PlainArc& arc : graph.arcs) {
      ++heard[arc.to][labels[arc.from]];
      ++heard[arc.from][labels[arc.to]];
    }
    for (std::size_t v = 0; v < labels.size(); ++v) {
      const auto count = [](const auto& entry) { return entry.second; };
      if (!heard[v].empty()) labels[v] = std::ranges::max_element(heard[v], {}, count)->first;
    }
  }
  return labels;
}

Values plain_cores(const PlainGraph& graph) {
  Values cores(graph.ids.size());
  for (int k = 1;; ++k) {
    std::vector<PlainArc> arcs = graph.arcs;
    for (bool shrank = true; shrank;) {
      std::vector<int> degrees(cores.size());
      for (const PlainArc& arc : arcs) ++degrees[arc.from];
      shrank = std::erase_if(arcs, [&](const PlainArc& arc) {
                 return std::min(degrees[arc.from], degrees[arc.to]) < k;
               }) > 0;
    }
    if (arcs.empty()) return cores;
    for (const PlainArc& arc : arcs) cores[arc.from] = k;
  }
}

Values plain_walk(const PlainGraph& graph, int rounds, bool weighted,
                  std::optional<std::size_t> source) {
  const std::size_t n = graph.ids.size();
  Values landing(n, source ? 0 : 1 / static_cast<double>(n));
  if (source) landing[*source] = 1;
  Values ways_out(n);
  for (const PlainArc& arc : graph.arcs) ways_out[arc.from] += weighted ? arc.weight : 1;
  Values chances = landing;
  for (int round = 0; round < rounds; ++round) {
    Values next(n);
    for (const auto [from, to, weight] : graph.arcs) {
      if (ways_out[from] > 0)
        next[to] += 0.85 * chances[from] * (weighted ? weight : 1) / ways_out[from];
    }
    const double jumping = 1 - std::accumulate(next.begin(), next.end(), 0.0);
    for (std::size_t v = 0; v < n; ++v) chances[v] = next[v] + jumping * landing[v];
  }
  return chances;
}

}  // namespace weft::testing
