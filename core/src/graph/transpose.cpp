// Each task takes consecutive rows and has its own cursor into every new row. The cursors of
// later tasks start where those of earlier ones end, so the new rows come out sorted.
#include <algorithm>
#include <numeric>

#include "graph/build_rows.hpp"

namespace weft {

Adjacency transpose(Executor& executor, const Adjacency& rows) {
  const std::size_t vertices = rows.offsets.size() - 1;
  const std::size_t arcs = rows.neighbors.size();
  // A task per thread, while their cursors stay small beside the arcs.
  const std::size_t tasks =
      std::clamp<std::size_t>(arcs / (4 * vertices + 1), 1, executor.threads());
  const auto first_row = [&](std::size_t task) -> std::size_t {
    return std::ranges::lower_bound(rows.offsets, arcs * task / tasks) - rows.offsets.begin();
  };

  std::vector<Array<std::uint64_t>> cursors(tasks);
  executor.parallel_for(
      tasks, [&](std::size_t) { return 2 * arcs / tasks + vertices; },
      [&](std::size_t task) {
        cursors[task].assign(vertices, 0);
        std::uint64_t* const counts = cursors[task].data();
        const std::uint64_t end = rows.offsets[first_row(task + 1)];
        for (auto arc = rows.offsets[first_row(task)]; arc < end; ++arc)
          ++counts[raw(rows.neighbors[arc])];
      });

  Adjacency turned{Array<std::uint64_t>(vertices + 1), Array<LocalId>(arcs),
                   Array<double>(rows.weights.size())};
  executor.run(vertices * tasks, [&] {
    std::uint64_t start = 0;
    for (std::size_t vertex = 0; vertex < vertices; ++vertex) {
      turned.offsets[vertex] = start;
      for (Array<std::uint64_t>& cursor : cursors) start += std::exchange(cursor[vertex], start);
    }
    turned.offsets[vertices] = start;
  });

  executor.parallel_for(
      tasks, [&](std::size_t) { return 5 * arcs / tasks; },
      [&](std::size_t task) {
        std::uint64_t* const next = cursors[task].data();
        const bool weighted = !rows.weights.empty();
        const std::size_t last_row = first_row(task + 1);
        for (std::size_t row = first_row(task); row < last_row; ++row) {
          const std::uint64_t end = rows.offsets[row + 1];
          for (std::uint64_t arc = rows.offsets[row]; arc < end; ++arc) {
            const std::uint64_t place = next[raw(rows.neighbors[arc])]++;
            turned.neighbors[place] = LocalId{static_cast<std::uint32_t>(row)};
            if (weighted) turned.weights[place] = rows.weights[arc];
          }
        }
      });
  return turned;
}

}  // namespace weft
