// The random walk behind PageRank, with its two variations.
#pragma once

#include <cmath>

#include "weft/plan.hpp"

namespace weft::algorithms {

inline Option landing_option(std::optional<VertexOption>& source) {
  return {.flag = "--source",
          .field = &source,
          .help = "Personalise: every jump, also from a sink, lands here",
          .repeats = true};
}

/// With `weighted`, it follows an edge in proportion to its weight. A vertex whose out-edges all
/// weigh 0 is then a sink.
template <bool weighted>
struct Walk {
  double damping = 0.85;
  double tolerance = 1e-6;
  bool normalized = true;
  /// If set, every jump lands on one of its vertices, each as likely.
  std::optional<VertexOption> source;
  Description describe() { return {.options = {landing_option(source)}}; }

  using Sum = double;
  static constexpr Edges gather_edges = Edges::in;
  static constexpr bool needs_out_weight = weighted;
  static constexpr bool needs_nonnegative_weights = weighted;
  static constexpr const char* column = "rank";

  bool is_landing(const Vertex& v) const { return !source || source->contains(v.id()); }
  static double ways_out(const Vertex& v) {
    if (!weighted) return static_cast<double>(v.out_degree());
    if (v.out_weight() != 0 && !std::isnormal(v.out_weight()))
      throw InputError("the weights of a vertex's edges must add up to 0, or to 1e-307 to 1e308");
    return v.out_weight();
  }
  static double per_way_out(const Vertex& v, double rank) {
    return ways_out(v) > 0 ? rank / ways_out(v) : 0;
  }

  Sum zero() const { return 0; }
  Sum gather(double neighbor) const
    requires(!weighted)
  {
    return neighbor;
  }
  Sum gather(double /*self*/, const Edge& edge, double neighbor) const
    requires weighted
  {
    return neighbor * edge.weight;
  }
  Sum sum(Sum a, Sum b) const { return a + b; }
};

}  // namespace weft::algorithms
