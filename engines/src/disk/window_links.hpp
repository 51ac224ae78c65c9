#pragma once

#include <vector>

#include "disk/row_windows.hpp"

namespace weft {

/// The scopes of one interval at a time, with their links in the order that they have in memory.
///
/// Edges with data get slots. Those that lead to one other interval are consecutive, as a
/// **block**, and in the same order from either side: that of the links of their lower ends.
class WindowLinks {
 public:
  struct Block {
    std::size_t interval;
    std::uint32_t begin;
    std::uint32_t end;
  };

  WindowLinks(const LocalGraph& graph, const detail::AnyScopeProgram& program);

  /// Blocks.
  void lay_out(Executor& executor, const RowWindow& window, const std::vector<IdRange>& intervals);

  std::uint32_t slots() const { return static_cast<std::uint32_t>(slots_.size()); }
  Datum name_of(std::uint32_t slot) const;
  double weight_of(std::uint32_t slot) const { return links.weights[slots_[slot].link]; }
  /// Visits the slots of the edges whose lower end is in the interval, by that end and its links.
  void for_own_slots(FunctionRef<void(std::uint32_t)> visit) const;

  detail::ScopeLinks links;
  /// Those that are not empty, by interval.
  std::vector<Block> blocks;

 private:
  struct End {
    std::uint32_t vertex;
    std::uint32_t link;
  };

  void fill_row(const RowWindow& window, std::uint32_t vertex);
  bool is_lower_end(End end) const;
  void number_edges(const std::vector<IdRange>& intervals);
  void for_each_end(std::uint32_t vertex, const auto& visit) const;

  bool has_edge_data_;
  bool has_weights_;
  IdRange rows_;
  /// One of each edge's links here.
  Array<End> slots_;
};

}  // namespace weft
