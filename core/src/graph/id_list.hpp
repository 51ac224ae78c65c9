#pragma once

#include <cstdint>

#include "graph/edge_list.hpp"

namespace weft {

void sort_distinct(Array<std::uint64_t>& ids);

/// Lists the distinct ids that it is shown, in memory that follows their count.
class IdList {
 public:
  /// Ids below `dense_bound` take a bit each, up to the largest of them that comes.
  explicit IdList(std::uint64_t dense_bound) : dense_bound_(dense_bound) {}

  void add(std::uint64_t id);
  void add(const EdgeChunk& chunk);
  /// Ascending.
  Array<std::uint64_t> finish() &&;

 private:
  void merge_waiting();

  std::uint64_t dense_bound_;
  Array<std::uint64_t> bits_;
  Array<std::uint64_t> sorted_;
  Array<std::uint64_t> waiting_;
};

}  // namespace weft
