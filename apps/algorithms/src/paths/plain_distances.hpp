#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "weft/plan.hpp"

namespace weft::algorithms {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// Dijkstra's method on one thread, by which `check` judges the searches. Vertices are places.
class PlainDistances {
 public:
  explicit PlainDistances(const WholeGraph& graph, Edges along = Edges::out);

  std::vector<double> from(std::span<const std::size_t> sources) const;
  std::vector<double> from_ids(std::span<const std::uint64_t> sources) const;
  /// Of the lightest edge, or infinity.
  double weight(std::size_t source, std::size_t target) const;

 private:
  const WholeGraph& graph_;
  /// By source, ascending.
  std::vector<std::vector<std::pair<std::size_t, double>>> arcs_;
};

}  // namespace weft::algorithms
