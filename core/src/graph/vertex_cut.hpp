#pragma once

#include <cstdint>
#include <vector>

#include "graph/degree_sketch.hpp"
#include "graph/edge_list.hpp"
#include "weft/core/load.hpp"

namespace weft {

/// Places an edge by its two ids alone, so that its repeats meet on one worker.
///
/// The grid cut hashes the ids to a point of a square that is cut into rows, and the rows into a
/// cell of equal area for each worker. A vertex's edges lie in one row and in one cell of each
/// row, so it has `2 ceil(sqrt(workers)) - 1` replicas at most. The end of higher degree picks the
/// row. Most vertices therefore use only the row or only the cells, and have about half as many.
class VertexCut {
 public:
  /// Collective; blocks.
  VertexCut(Messenger& messenger, const LoadOptions& options, const EdgeList& edges);

  WorkerId worker_of(std::uint64_t source, std::uint64_t target) const {
    const std::uint64_t from = mix(source + salt_);
    const std::uint64_t to = mix(target + salt_);
    if (cut_ == Cut::random) {
      return worker(scale_down(mix(directed_ ? from + 3 * to : from + to), rows_.size()));
    }
    // Between equal grades, a fair coin that falls the same way for both spellings of the edge.
    const int coin = static_cast<int>(from < to) ^ static_cast<int>((from ^ to) & 1);
    const int lead = 2 * (degrees_.grade(from) - degrees_.grade(to)) + coin;
    const std::uint64_t higher = lead > 0 ? from : to;
    const Row row = rows_[scale_down(higher, rows_.size())];
    return worker(row.first + scale_down(higher ^ from ^ to, row.cells));
  }

 private:
  struct Row {
    std::uint32_t first;
    std::uint32_t cells;
  };
  static WorkerId worker(std::uint64_t id) { return WorkerId{static_cast<std::uint32_t>(id)}; }

  Cut cut_;
  bool directed_;
  std::uint64_t salt_;
  DegreeSketch degrees_;
  /// For each worker, the row that holds its cell.
  std::vector<Row> rows_;
};

}  // namespace weft
