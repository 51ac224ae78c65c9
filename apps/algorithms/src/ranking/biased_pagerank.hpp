// Personalised and weighted PageRank, by power iteration.
#pragma once

#include <fmt/core.h>

#include "ranking/walk.hpp"

namespace weft::algorithms {

/// With a negative `tolerance`, it runs until the limit of iterations.
template <bool weighted>
struct BiasedPageRank : Walk<weighted> {
  struct Value {
    double rank;
    bool moving;
  };
  struct Total {
    double sink_rank;
    bool moving;
  };
  static constexpr bool needs_supersteps = true;

  /// The vertex's share of the jumps.
  double unit(const Vertex& v) const {
    if (!this->is_landing(v)) return 0;
    return unit_of_landing(v.graph_size());
  }
  double unit_of_landing(std::uint64_t vertices) const {
    if (!this->normalized) return 1;
    return 1 / static_cast<double>(this->source ? this->source->ids().size() : vertices);
  }
  Value init(const Vertex& v) const { return {unit(v), true}; }
  double share(const Vertex& v, Value x) const { return this->per_way_out(v, x.rank); }
  void apply(Update<BiasedPageRank>& v, Value& x, double inflow) const {
    const double d = this->damping;
    const double spread = this->normalized ? v.total().sink_rank : 0;
    const double rank = (1 - d + d * spread) * unit(v) + d * inflow;
    x = {rank, this->tolerance < 0 || std::abs(rank - x.rank) > this->tolerance * rank};
    v.activate();
  }
  Total map(const Vertex& v, Value x) const {
    return {this->ways_out(v) == 0 ? x.rank : 0, x.moving};
  }
  Total combine(Total a, Total b) const {
    return {a.sink_rank + b.sink_rank, a.moving || b.moving};
  }
  bool done(Total total) const { return !total.moving; }
  double output(Value x) const { return x.rank; }

  /// Ranks that have settled stay as they are in one more step of the walk.
  std::string check_end(const WholeState<BiasedPageRank>& state) const {
    if (this->tolerance < 0) return "";
    std::vector<WholeGraph::Edge> arcs = state.edges;
    for (const auto& [from, to, weight] : state.edges) {
      if (!state.directed) arcs.push_back({to, from, weight});
    }
    std::vector<double> ways(state.size());
    for (const WholeGraph::Edge& arc : arcs) ways[arc.source] += arc.weight;
    std::vector<double> next(state.size());
    for (const auto& [from, to, weight] : arcs) {
      if (weight > 0) next[to] += this->damping * state.values[from].rank * (weight / ways[from]);
    }
    double jumping = 1 - this->damping;
    double all = 0;
    for (std::size_t v = 0; v < state.size(); ++v) {
      all += state.values[v].rank;
      if (this->normalized && ways[v] == 0) jumping += this->damping * state.values[v].rank;
    }
    for (std::size_t v = 0; v < state.size(); ++v) {
      if (!this->source || this->source->contains(state.ids[v]))
        next[v] += jumping * unit_of_landing(state.size());
      if (std::abs(next[v] - state.values[v].rank) > 2 * this->tolerance * next[v] + 1e-12 * all)
        return fmt::format("a step takes vertex {} to the rank {}", state.ids[v], next[v]);
    }
    return "";
  }
};

}  // namespace weft::algorithms
