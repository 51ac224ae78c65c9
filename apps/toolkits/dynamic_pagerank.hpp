// PageRank in which a vertex runs again only when a neighbour's rank has moved, for the engines
// without supersteps and for delta caching. Sinks lose their rank on the way. Spreading it evenly
// would only scale all ranks alike, so dividing by their sum at the end gives the normalised ranks.
#pragma once

#include <algorithm>
#include <cmath>

#include "weft/weft.hpp"

namespace weft::toolkits {

struct DynamicPageRank {
  double damping = 0.85;
  double tolerance = 1e-6;
  bool normalized = true;

  struct Value {
    double rank;
    /// The rank that its neighbours see. Small changes add up until they are worth passing on.
    double announced;
  };
  using Sum = double;
  using Total = double;
  static constexpr Edges gather_edges = Edges::in;
  static constexpr Edges scatter_edges = Edges::out;
  static constexpr double total_every = 0;
  static constexpr const char* column = "rank";

  Value init(const Vertex& /*v*/) const { return {1, 1}; }
  double share(const Vertex& v, Value x) const {
    return x.announced / std::max(1.0, double(v.out_degree()));
  }
  Sum zero() const { return 0; }
  Sum gather(double neighbor) const { return neighbor; }
  Sum sum(Sum a, Sum b) const { return a + b; }
  Sum delta(double before, double after) const { return after - before; }
  void apply(Update<DynamicPageRank>& v, Value& x, Sum inflow) const {
    x.rank = 1 - damping + damping * inflow;
    if (std::abs(x.rank - x.announced) <= tolerance * x.rank) return;
    x.announced = x.rank;
    v.scatter();
  }
  Total map(const Vertex& /*v*/, Value x) const { return x.rank; }
  Total combine(Total a, Total b) const { return a + b; }
  double output(Value x, Total all) const { return normalized ? x.rank / all : x.rank; }
};

}  // namespace weft::toolkits
