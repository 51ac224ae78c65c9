// Each task takes consecutive rows and has its own cursor into every new row. The cursors of
// later tasks start where those of earlier ones end, so the new rows come out sorted.
#include <algorithm>
#include <numeric>

#include "graph/build_rows.hpp"
#include "weft/core/stages.hpp"

namespace weft {

void add_turned_rows(Executor& executor, const Adjacency& rows, std::uint32_t count,
                     IdRange vertices, Adjacency& turned) {
  if (vertices.size() == 0) return;
  const std::size_t arcs = rows.offsets[count];
  // A task per thread, while their cursors stay small beside the arcs.
  const std::size_t tasks =
      std::clamp<std::size_t>(arcs / (std::size_t{4} * vertices.size()), 1, executor.threads());
  const auto first_row = [&](std::size_t task) -> std::size_t {
    return std::ranges::lower_bound(rows.offsets, arcs * task / tasks) - rows.offsets.begin();
  };
  // Moves the cursor of each arc's neighbour on, and visits the row, the arc and where it stood.
  const auto for_each_arc = [&](std::size_t task, std::uint64_t* next, const auto& visit) {
    const LocalId* const neighbors = rows.neighbors.data();
    const std::uint32_t lowest = vertices.begin;
    const std::size_t last_row = first_row(task + 1);
    for (std::size_t row = first_row(task); row < last_row; ++row) {
      std::uint64_t arc = rows.offsets[row];
      const std::uint64_t end = rows.offsets[row + 1];
      if (lowest > 0)
        arc = std::lower_bound(neighbors + arc, neighbors + end, LocalId{lowest}) - neighbors;
      in_stages(
          arc, end, [&](std::size_t at) { return raw(neighbors[at]) - lowest; },
          [&](std::uint32_t vertex) { return next[vertex]++; },
          [&](std::size_t at, std::uint64_t place) { visit(row, at, place); });
    }
  };

  std::vector<Array<std::uint64_t>> cursors(tasks);
  executor.parallel_for(
      tasks, [&](std::size_t) { return 2 * arcs / tasks + vertices.size(); },
      [&](std::size_t task) {
        cursors[task].assign(vertices.size(), 0);
        for_each_arc(task, cursors[task].data(), [](std::size_t, std::uint64_t, std::uint64_t) {});
      });

  const bool weighted = !rows.weights.empty();
  executor.run(vertices.size() * tasks, [&] {
    std::uint64_t start = turned.offsets.back();
    turned.offsets.resize(vertices.end + std::size_t{1});
    for (std::size_t vertex = 0; vertex < vertices.size(); ++vertex) {
      for (Array<std::uint64_t>& cursor : cursors) start += std::exchange(cursor[vertex], start);
      turned.offsets[vertices.begin + vertex + 1] = start;
    }
    turned.neighbors.resize(start);
    if (weighted) turned.weights.resize(start, rows.weights.form());
  });

  executor.parallel_for(
      tasks, [&](std::size_t) { return 5 * arcs / tasks; },
      [&](std::size_t task) {
        for_each_arc(task, cursors[task].data(),
                     [&](std::size_t row, std::uint64_t arc, std::uint64_t place) {
                       turned.neighbors[place] = LocalId{static_cast<std::uint32_t>(row)};
                       if (weighted) turned.weights.set(place, rows.weights[arc]);
                     });
      });
}

}  // namespace weft
