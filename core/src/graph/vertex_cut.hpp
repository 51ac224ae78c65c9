#pragma once

#include <cstdint>
#include <vector>

#include "graph/edge_list.hpp"
#include "weft/core/load.hpp"

namespace weft {

/// Places an edge by hashing its ids alone, so that its repeats meet on one worker.
///
/// The grid cut maps an edge to the point (hash of source, hash of target) of a square that is
/// cut into rows, and the rows into a cell of equal area for each worker. A vertex's edges lie in
/// one row and in one cell of each row, so it has about `2 sqrt(workers) - 1` replicas at most.
class VertexCut {
 public:
  VertexCut(Cut cut, bool directed, std::uint32_t workers, Random random);

  WorkerId worker_of(std::uint64_t source, std::uint64_t target) const {
    std::uint64_t from = mix(source + salt_);
    std::uint64_t to = mix(target + salt_);
    // A fair coin that falls the same way for both spellings of an undirected edge.
    const bool swap = !directed_ && (from < to) == (((from ^ to) & 1) == 0);
    const std::uint64_t exchanged = swap ? from ^ to : 0;
    from ^= exchanged;
    to ^= exchanged;
    if (cut_ == Cut::random) return worker(scale_down(mix(from + 3 * to), rows_.size()));
    const Row row = rows_[scale_down(from, rows_.size())];
    return worker(row.first + scale_down(to, row.cells));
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
  /// For each worker, the row that holds its cell.
  std::vector<Row> rows_;
};

/// Collective; blocks. Sends each edge to its worker, a chunk a round, and returns those received.
EdgeList shuffle_edges(Messenger& messenger, EdgeList edges, const VertexCut& cut);

}  // namespace weft
