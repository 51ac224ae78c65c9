// METIS makes the cut, and moves of single vertices then even it out. METIS alone leaves parts
// empty or heavy where it has few vertices for each, or some that weigh most of a part.
#include "cuts/split_graph.hpp"

#include <algorithm>
#include <numeric>
#include <set>
#include <utility>

#include "cuts/metis_call.hpp"
#include "weft/core/radix_sort.hpp"

namespace weft {
namespace {

using Weights = std::span<const std::uint64_t>;

/// With fewer, or with a vertex of more than half a part, METIS may bisect an empty graph, and
/// then complains on standard output.
constexpr std::uint64_t least_vertices_a_part = 4;
constexpr int most_balancing_passes = 64;

std::uint64_t sum_of(Weights weights) {
  return std::accumulate(weights.begin(), weights.end(), std::uint64_t{0});
}

/// At least 1, at most half a part, and with a sum that fits 31 bits.
Array<idx_t> tamed(Weights weights, std::uint32_t parts) {
  const std::uint64_t unit = (sum_of(weights) >> 29) + 1;
  Array<idx_t> tame(weights.size());
  for (std::size_t v = 0; v < tame.size(); ++v)
    tame[v] = static_cast<idx_t>(std::max<std::uint64_t>(1, weights[v] / unit));
  for (;;) {
    const auto most = static_cast<idx_t>(std::max<std::uint64_t>(
        1, std::accumulate(tame.begin(), tame.end(), std::uint64_t{0}) / parts / 2));
    if (std::ranges::max(tame) <= most) return tame;
    for (idx_t& weight : tame) weight = std::min(weight, most);
  }
}

MetisGraph rows_of(std::size_t vertices, std::span<const Pair> pairs) {
  MetisGraph graph;
  graph.offsets.assign(vertices + 1, 0);
  const auto for_each_link = [&](const auto& visit) {
    for (const Pair& pair : pairs) {
      if (pair.low == pair.high || pair.weight == 0) continue;
      visit(pair.low, pair.high, pair.weight);
      visit(pair.high, pair.low, pair.weight);
    }
  };
  for_each_link(
      [&](std::uint32_t from, std::uint32_t, std::uint32_t) { ++graph.offsets[from + 1]; });
  std::partial_sum(graph.offsets.begin(), graph.offsets.end(), graph.offsets.begin());
  graph.neighbors.resize(graph.offsets.back());
  graph.link_weights.resize(graph.offsets.back());
  Array<idx_t> next = graph.offsets;
  for_each_link([&](std::uint32_t from, std::uint32_t to, std::uint32_t weight) {
    graph.neighbors[next[from]] = static_cast<idx_t>(to);
    graph.link_weights[next[from]++] = static_cast<idx_t>(weight);
  });
  return graph;
}

class Balancer {
 public:
  Balancer(const MetisGraph& graph, Weights weights, std::uint32_t parts)
      : graph_(graph),
        weights_(weights),
        even_(most_in_a_part(sum_of(weights), parts)),
        loads_(parts),
        pull_(parts) {
    for (std::uint32_t part = 0; part < parts; ++part) by_load_.emplace(0, part);
  }

  /// Places the heaviest vertices first, each on the lightest part.
  Array<std::uint32_t> pack() {
    part_of_.resize(weights_.size());
    Array<std::uint32_t> order(weights_.size());
    std::iota(order.begin(), order.end(), 0);
    radix_sort(order, [&](std::uint32_t vertex) { return ~weights_[vertex]; });
    for (const std::uint32_t vertex : order) put(vertex, lightest());
    return std::move(part_of_);
  }

  /// Moves vertices off the heavy parts, first those whose move cuts the least for its weight.
  Array<std::uint32_t> even_out(Array<std::uint32_t> part_of) {
    part_of_ = std::move(part_of);
    for (std::uint32_t vertex = 0; vertex < part_of_.size(); ++vertex)
      put(vertex, part_of_[vertex]);
    bool moved = true;
    for (int pass = 0; pass < most_balancing_passes && std::exchange(moved, false); ++pass) {
      std::vector<std::pair<double, std::uint32_t>> candidates;
      for (std::uint32_t vertex = 0; vertex < part_of_.size(); ++vertex) {
        if (loads_[part_of_[vertex]] <= even_ || weights_[vertex] == 0) continue;
        candidates.emplace_back(
            static_cast<double>(best_move(vertex).loss) / static_cast<double>(weights_[vertex]),
            vertex);
      }
      std::ranges::sort(candidates);
      for (const auto& [loss, vertex] : candidates) {
        const std::uint32_t from = part_of_[vertex];
        if (loads_[from] <= even_) continue;
        const std::uint32_t to = best_move(vertex).to;
        if (loads_[to] + weights_[vertex] >= loads_[from]) continue;
        set_load(from, loads_[from] - weights_[vertex]);
        put(vertex, to);
        moved = true;
      }
    }
    return std::move(part_of_);
  }

 private:
  struct Move {
    std::uint32_t to;
    std::int64_t loss;
  };

  std::uint32_t lightest() const { return by_load_.begin()->second; }

  void set_load(std::uint32_t part, std::uint64_t load) {
    auto entry = by_load_.extract({loads_[part], part});
    entry.value().first = loads_[part] = load;
    by_load_.insert(std::move(entry));
  }

  void put(std::uint32_t vertex, std::uint32_t part) {
    part_of_[vertex] = part;
    set_load(part, loads_[part] + weights_[vertex]);
  }

  /// To the part with room to which the vertex has the most links, or else to the lightest.
  Move best_move(std::uint32_t vertex) {
    const auto for_each_link = [&](const auto& visit) {
      for (idx_t link = graph_.offsets[vertex]; link < graph_.offsets[vertex + 1]; ++link)
        visit(part_of_[graph_.neighbors[link]], graph_.link_weights[link]);
    };
    std::uint32_t to = lightest();
    for_each_link([&](std::uint32_t part, idx_t weight) { pull_[part] += weight; });
    for_each_link([&](std::uint32_t part, idx_t) {
      if (pull_[part] > pull_[to] && loads_[part] + weights_[vertex] <= even_) to = part;
    });
    const Move move{to, pull_[part_of_[vertex]] - pull_[to]};
    for_each_link([&](std::uint32_t part, idx_t) { pull_[part] = 0; });
    return move;
  }

  const MetisGraph& graph_;
  Weights weights_;
  /// The most that a part should weigh.
  std::uint64_t even_;
  Array<std::uint32_t> part_of_;
  std::vector<std::uint64_t> loads_;
  std::set<std::pair<std::uint64_t, std::uint32_t>> by_load_;
  /// All zero between moves.
  std::vector<std::int64_t> pull_;
};

}  // namespace

Array<std::uint32_t> split_graph(Weights weights, std::span<const Pair> pairs, std::uint32_t parts,
                                 std::uint64_t seed) {
  MetisGraph graph = rows_of(weights.size(), pairs);
  Balancer balancer(graph, weights, parts);
  if (parts == 1 || graph.neighbors.empty() || weights.size() < least_vertices_a_part * parts)
    return balancer.pack();
  graph.weights = tamed(weights, parts);
  return balancer.even_out(call_metis(graph, parts, seed));
}

}  // namespace weft
