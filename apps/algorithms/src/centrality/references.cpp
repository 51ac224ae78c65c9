#include "centrality/references.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "centrality/weights.hpp"

namespace weft::algorithms::centrality {
namespace {

using Reals = std::vector<double>;

template <class Visit>
void for_each_arc(const WholeGraph& graph, const Visit& visit) {
  for (const auto& [source, target, weight] : graph.edges) {
    visit(source, target, weight);
    if (!graph.directed) visit(target, source, weight);
  }
}

/// The shortest paths between two vertices.
struct Shortest {
  double length = infinity;
  double count = 0;

  /// Sums in another order may differ in their last bits.
  bool ties(double other) const {
    return other != infinity && std::abs(other - length) <= 1e-13 * other;
  }
  void offer(double other, double more) {
    if (ties(other))
      count += more;
    else if (other < length)
      *this = {other, more};
  }
};

/// Floyd and Warshall's method.
std::vector<std::vector<Shortest>> all_pairs(const WholeGraph& graph) {
  const std::size_t n = graph.size();
  std::vector<std::vector<Shortest>> paths(n, std::vector<Shortest>(n));
  for_each_arc(graph, [&](std::size_t s, std::size_t t, double weight) {
    if (s != t) paths[s][t].offer(weight, 1);
  });
  for (std::size_t v = 0; v < n; ++v) {
    for (std::size_t s = 0; s < n; ++s) {
      for (std::size_t t = 0; t < n; ++t) {
        if (s == t) continue;
        paths[s][t].offer(paths[s][v].length + paths[v][t].length,
                          paths[s][v].count * paths[v][t].count);
      }
    }
  }
  return paths;
}

Reals over(Reals values, double divisor) {
  for (double& value : values) value = divisor > 0 ? value / divisor : 0;
  return values;
}
Reals with_length_one(const Reals& values) {
  return over(values,
              std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.0)));
}
Reals with_sum_one(const Reals& values) {
  return over(values, std::accumulate(values.begin(), values.end(), 0.0));
}

}  // namespace

Reals by_all_pairs(const WholeGraph& graph, Measure measure, const std::vector<bool>& is_source) {
  const std::size_t n = graph.size();
  const auto paths = all_pairs(graph);
  Reals scores(n);
  for (std::size_t v = 0; v < n; ++v) {
    double sources = 0;
    double reached = 0;
    double sum = 0;
    for (std::size_t s = 0; s < n; ++s) {
      if (!is_source[s] || s == v) continue;
      ++sources;
      const auto [length, count] = paths[s][v];
      if (length == infinity) continue;
      ++reached;
      if (measure == Measure::closeness) sum += length;
      if (measure == Measure::harmonic && length > 0) sum += static_cast<double>(n - 1) / length;
      for (std::size_t t = 0; measure == Measure::betweenness && t < n; ++t) {
        if (paths[s][t].ties(length + paths[v][t].length))
          sum += count * paths[v][t].count / paths[s][t].count / static_cast<double>(n - 2);
      }
    }
    if (sum > 0)
      scores[v] = (measure == Measure::closeness ? reached * reached / sum : sum) / sources;
  }
  return scores;
}

/// The series converges exactly if all pivots of `I - alpha A'` are positive.
std::optional<Reals> katz_by_elimination(const WholeGraph& graph, double alpha) {
  const std::size_t n = graph.size();
  std::vector<Reals> rows(n, Reals(n + 1));
  for (std::size_t v = 0; v < n; ++v) rows[v][v] = rows[v][n] = 1;
  for_each_arc(graph,
               [&](std::size_t s, std::size_t t, double weight) { rows[t][s] -= alpha * weight; });
  for (std::size_t v = 0; v < n; ++v) {
    if (!(rows[v][v] > 0)) return std::nullopt;
    rows[v] = over(rows[v], rows[v][v]);
    for (std::size_t other = 0; other < n; ++other) {
      const double factor = other == v ? 0 : rows[other][v];
      for (std::size_t i = v; i <= n; ++i) rows[other][i] -= factor * rows[v][i];
    }
  }
  Reals sums(n);
  for (std::size_t v = 0; v < n; ++v) sums[v] = rows[v][n];
  return with_length_one(sums);
}

Reals eigenvector_after(const WholeGraph& graph, int rounds) {
  double heaviest = 1e-100;
  for (const WholeGraph::Edge& edge : graph.edges) heaviest = std::max(heaviest, edge.weight);
  Reals scores(graph.size(), 1);
  for (int round = 0; round < rounds; ++round) {
    Reals next = scores;
    for_each_arc(graph, [&](std::size_t s, std::size_t t, double weight) {
      next[t] += weight / heaviest * scores[s];
    });
    scores = with_length_one(next);
  }
  return scores;
}

std::array<Reals, 2> hits_after(const WholeGraph& graph, int rounds) {
  Reals hubs;
  Reals authorities(graph.size(), 1);
  for (int round = 0; round < rounds; ++round) {
    hubs.assign(graph.size(), 0);
    for_each_arc(graph, [&](std::size_t s, std::size_t t, double weight) {
      hubs[s] += weight * authorities[t];
    });
    hubs = with_sum_one(hubs);
    authorities.assign(graph.size(), 0);
    for_each_arc(graph, [&](std::size_t s, std::size_t t, double weight) {
      authorities[t] += weight * hubs[s];
    });
    authorities = with_sum_one(authorities);
  }
  return {hubs, authorities};
}

}  // namespace weft::algorithms::centrality
