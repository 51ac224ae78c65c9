#include "similarity/plain_methods.hpp"

#include <fmt/core.h>

#include <cmath>
#include <map>
#include <numeric>

namespace weft::algorithms::similarity {
namespace {

/// For each place: the weight of its edges to each other.
using PlainRows = std::vector<std::map<std::size_t, double>>;

PlainRows plain_rows(const WholeGraph& graph) {
  PlainRows rows(graph.size());
  for (const auto& [source, target, weight] : graph.edges) {
    if (weight == 0) continue;
    rows[source][target] += weight;
    if (!graph.directed) rows[target][source] += weight;
  }
  return rows;
}

double plain_score(const PlainRows& rows, std::size_t a, std::size_t b, Measure measure,
                   std::size_t max_degree) {
  if (rows[a].size() > rows[b].size()) std::swap(a, b);
  double common = 0;
  for (const auto& [between, weight] : rows[a]) {
    const std::size_t degree = rows[between].size();
    if (!rows[b].contains(between) || (max_degree > 0 && degree > max_degree)) continue;
    common += measure == Measure::adamic_adar ? 1 / std::log(degree) : 1;
  }
  if (common == 0 || measure == Measure::adamic_adar) return common;
  return measure == Measure::cosine
             ? common / std::sqrt(rows[a].size() * rows[b].size())
             : common / (static_cast<double>(rows[a].size() + rows[b].size()) - common);
}

/// How often steps of one kind were taken, beside what their chances lead one to expect.
struct Frequency {
  const char* kind;
  double found = 0;
  double expected = 0;
  double variance = 0;
};

}  // namespace

std::string judge_matches(const WholeGraph& graph, Measure measure, const Similar& options,
                          const std::vector<std::vector<Match>>& matches) {
  PlainRows rows = plain_rows(graph);
  for (std::size_t v = 0; v < rows.size(); ++v) rows[v].erase(v);
  for (std::size_t v = 0; v < rows.size(); ++v) {
    std::vector<double> scores(rows.size());
    for (std::size_t other = 0; other < rows.size(); ++other)
      scores[other] = other == v ? 0 : plain_score(rows, v, other, measure, options.max_degree);
    std::vector<double> best = scores;
    std::erase(best, 0);
    std::ranges::sort(best, std::greater());
    best.resize(std::min<std::size_t>(best.size(), options.top));
    if (matches[v].size() != best.size())
      return fmt::format("vertex {} needs {} rows", graph.ids[v], best.size());
    for (std::size_t i = 0; i < best.size(); ++i) {
      const Match& match = matches[v][i];
      const double right = std::exchange(scores[graph.place_of(match.other)], 0);
      if (std::abs(match.score - best[i]) + std::abs(match.score - right) <= 1e-6 * best[i])
        continue;
      return fmt::format("row {} of vertex {} should score {}; it gives {} for {}, who scores {}",
                         i + 1, graph.ids[v], best[i], match.score, match.other, right);
    }
  }
  return "";
}

std::string judge_walks(const WholeGraph& graph, const Walks& options,
                        const std::vector<std::vector<Path>>& walks) {
  const PlainRows rows = plain_rows(graph);
  // By the vertex before and the present one: how often each came next.
  const std::size_t nowhere = graph.size();
  std::map<std::pair<std::size_t, std::size_t>, std::map<std::size_t, double>> taken;
  for (std::size_t start = 0; start < graph.size(); ++start) {
    if (walks[start].size() != options.walks)
      return fmt::format("vertex {} has {} walks", graph.ids[start], walks[start].size());
    for (const Path& path : walks[start]) {
      if (path.empty() || path.size() > options.length || path[0] != graph.ids[start])
        return fmt::format("a walk of vertex {} starts elsewhere, or is too long",
                           graph.ids[start]);
      std::pair state(nowhere, start);
      for (const std::uint64_t id : std::span(path).subspan(1)) {
        const std::size_t next = graph.place_of(id);
        if (!rows[state.second].contains(next))
          return fmt::format("no edge leads from {} to {}", graph.ids[state.second], id);
        ++taken[state][next];
        state = {state.second, next};
      }
      if (path.size() < options.length && !rows[state.second].empty())
        return fmt::format("a walk stops at {}, which is no dead end", path.back());
    }
  }
  std::array<Frequency, 4> frequencies{
      {{"back"}, {"outwards"}, {"to odd places"}, {"on weights over 4"}}};
  for (auto& [state, counts] : taken) {
    const auto [before, here] = state;
    double steps = 0;
    double total = 0;
    std::array<double, 4> of_kind{};
    for (const auto& [next, weight] : rows[here]) {
      const bool is_out = before != nowhere && next != before && !rows[next].contains(before);
      const double biased = weight / (next == before ? options.p : 1) / (is_out ? options.q : 1);
      const double count = counts.contains(next) ? counts[next] : 0;
      const std::array is_kind{next == before, is_out, next % 2 == 1, weight > 4};
      for (std::size_t k = 0; k < is_kind.size(); ++k) {
        of_kind[k] += is_kind[k] ? biased : 0;
        frequencies[k].found += is_kind[k] ? count : 0;
      }
      steps += count;
      total += biased;
    }
    for (std::size_t k = 0; k < of_kind.size(); ++k) {
      frequencies[k].expected += steps * of_kind[k] / total;
      frequencies[k].variance += steps * of_kind[k] / total * (1 - of_kind[k] / total);
    }
  }
  // Fair walks pass this bound less than once in a billion times.
  for (const auto& [kind, found, expected, variance] : frequencies) {
    if (std::abs(found - expected) > 7 * std::sqrt(variance) + 20)
      return fmt::format("{} steps go {}, where about {:.0f} should", found, kind, expected);
  }
  return "";
}

Vectors plain_embedding(const WholeGraph& graph, Vectors random, double normalization,
                        const std::vector<double>& weights) {
  const std::size_t dimension = random.empty() ? 0 : random[0].size();
  const Vectors zero(graph.size(), std::vector<double>(dimension));
  std::vector<double> degrees(graph.size());
  std::vector<double> strengths(graph.size());
  std::vector<WholeGraph::Edge> arcs = graph.edges;
  for (const auto& [source, target, weight] : graph.edges) {
    if (!graph.directed) arcs.push_back({target, source, weight});
  }
  std::erase_if(arcs, [](const WholeGraph::Edge& arc) { return arc.weight == 0; });
  for (const WholeGraph::Edge& arc : arcs) {
    ++degrees[arc.source];
    strengths[arc.source] += arc.weight;
  }
  Vectors now = std::move(random);
  for (std::size_t v = 0; v < graph.size(); ++v) {
    for (double& entry : now[v]) entry *= std::pow(std::max(1.0, degrees[v]), normalization);
  }
  Vectors sum = zero;
  for (const double weight : weights) {
    for (std::size_t v = 0; v < graph.size(); ++v) {
      const double norm =
          std::sqrt(std::inner_product(now[v].begin(), now[v].end(), now[v].begin(), 0.0));
      for (std::size_t i = 0; norm > 0 && i < dimension; ++i)
        sum[v][i] += weight * now[v][i] / norm;
    }
    Vectors next = zero;
    for (const WholeGraph::Edge& arc : arcs) {
      for (std::size_t i = 0; i < dimension; ++i)
        next[arc.source][i] += arc.weight / strengths[arc.source] * now[arc.target][i];
    }
    now = std::move(next);
  }
  return sum;
}

}  // namespace weft::algorithms::similarity
