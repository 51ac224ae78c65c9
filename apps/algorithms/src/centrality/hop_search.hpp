// The search from one source, for a lone worker and without weights. On a road map its time goes to
// cache misses and to branches. So it keeps its numbers in the order in which it reaches vertices,
// and notes the edges of shortest paths, so that the way back need not read the graph.
#pragma once

#include <vector>

#include "centrality/path_count.hpp"
#include "centrality/weights.hpp"

namespace weft::algorithms::centrality {

class HopSearch {
 public:
  HopSearch(const DistributedGraph& graph, bool finds_dependencies)
      : graph_(graph), finds_dependencies_(finds_dependencies) {}

  void run(LocalId source);
  /// As `SingleSearch::term`.
  double term(LocalId v) const {
    const std::uint32_t mark = marks_[raw(v)];
    if (mark == unreached || mark == 0) return infinity;
    return finds_dependencies_ ? visits_[mark].number : mark;
  }

 private:
  static constexpr std::uint32_t unreached = UINT32_MAX;

  struct Visit {
    /// These two are its PathCount. On the way back, the number becomes its dependency.
    double number;
    std::int32_t scale;
    /// The vertex while it waits in the queue, and then the count of its successors.
    std::uint32_t note;
  };

  void find_distances(LocalId source);
  /// Returns the count of successors.
  std::size_t count_paths(LocalId source);
  void find_dependencies(std::size_t successors);
  void prefetch(LocalId v) const;

  const DistributedGraph& graph_;
  bool finds_dependencies_;
  /// For each vertex, its place among the visits; or without dependencies, its distance.
  Array<std::uint32_t> marks_;
  Array<LocalId> queue_;
  Array<Visit> visits_;
  /// The places of each visit's successors in turn, and where each level begins in the visits.
  Array<std::uint32_t> successors_;
  std::vector<std::uint32_t> levels_;
};

}  // namespace weft::algorithms::centrality
