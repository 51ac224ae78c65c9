#include "disk/levels.hpp"

#include <algorithm>

namespace weft {

std::vector<std::vector<LocalId>> find_levels(const detail::Sides& sides, IdRange rows,
                                              FunctionRef<bool(LocalId)> counts) {
  std::vector<std::vector<LocalId>> levels;
  std::vector<std::uint32_t> level_of(rows.size(), 0);
  std::vector<std::uint32_t> later;
  for (std::uint32_t v = rows.begin; v < rows.end; ++v) {
    if (!counts(LocalId{v})) continue;
    std::uint32_t& level = level_of[v - rows.begin];
    for (const Adjacency* side : sides) {
      const std::span<const LocalId> row = side->row(LocalId{v});
      for (auto at = std::ranges::lower_bound(row, LocalId{rows.begin});
           at != row.end() && raw(*at) < rows.end; ++at) {
        if (raw(*at) == v || !counts(*at)) continue;
        if (raw(*at) < v) level = std::max(level, level_of[raw(*at) - rows.begin] + 1);
        if (raw(*at) > v) later.push_back(raw(*at) - rows.begin);
      }
    }
    // With only one side at hand, those may not see this edge from their own end.
    for (const std::uint32_t other : later) level_of[other] = std::max(level_of[other], level + 1);
    later.clear();
    if (level == levels.size()) levels.emplace_back();
    levels[level].push_back(LocalId{v});
  }
  return levels;
}

}  // namespace weft
