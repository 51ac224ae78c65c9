// The few rows of a result that a summary shows. All workers get the same.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "weft/io/result_table.hpp"

namespace weft {

struct PreviewRows {
  /// Text, as a table for people: headings first. A vector takes one cell, and a control character
  /// shows as a space.
  std::vector<std::vector<std::string>> cells;
  /// For `nearest`: the vertices whose value is missing, not finite, or the largest of its integer
  /// type.
  std::uint64_t unreached = 0;
};

/// Collective; blocks. `count` vertices with all their columns, by the first column of single
/// numbers: the highest, or for `nearest` the lowest that are reached. Among equals, and without
/// such a column, the lowest ids come first.
PreviewRows top_rows(Messenger& messenger, const Shard& shard, const MasterColumns& result,
                     std::size_t count, bool nearest);

struct GroupCounts {
  std::uint64_t count = 0;
  std::uint64_t largest = 0;
  /// The largest, as rows of the column's value and `vertices`; among equals the lowest value
  /// first.
  PreviewRows top;
};

/// Collective; blocks. Groups the vertices by their first column, which must hold whole numbers,
/// and lists `count` groups. A vertex without a value is in none.
GroupCounts count_groups(Messenger& messenger, const Shard& shard, const MasterColumns& result,
                         std::size_t count);

}  // namespace weft
