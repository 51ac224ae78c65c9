// Turning rows over sorts them: walking the targets in order of id lists each source's targets in
// that order, and walking those rows back does the same for the sources.
#include <algorithm>
#include <numeric>

#include "graph/build_rows.hpp"
#include "weft/core/sides.hpp"

namespace weft {
namespace {

// Each keeps a place for every vertex.
constexpr std::size_t most_tasks = 8;

/// Blocks. A counting sort, with a run of `order` for each task.
void turn(Executor& executor, const Adjacency& from, std::span<const LocalId> order,
          Adjacency& to) {
  const std::size_t tasks = std::min<std::size_t>(executor.threads(), most_tasks);
  const std::uint64_t arcs = from.neighbors.size();
  std::vector<std::size_t> starts{0};
  std::uint64_t seen = 0;
  for (std::size_t i = 0; i < order.size(); seen += from.row(order[i++]).size()) {
    if (starts.size() < tasks && seen > arcs * starts.size() / tasks) starts.push_back(i);
  }
  starts.resize(tasks + 1, order.size());
  const auto run_of = [&](std::size_t task) {
    return order.subspan(starts[task], starts[task + 1] - starts[task]);
  };
  const auto cost = [&](std::size_t) { return 3 * arcs / tasks; };

  std::vector<Array<std::uint64_t>> next(tasks);
  executor.parallel_for(tasks, cost, [&](std::size_t task) {
    next[task].assign(order.size(), 0);
    for (const LocalId row : run_of(task)) {
      for (const LocalId neighbor : from.row(row)) ++next[task][raw(neighbor)];
    }
  });
  executor.run(tasks * order.size(), [&] {
    to.offsets.assign(order.size() + 1, 0);
    std::uint64_t place = 0;
    for (std::size_t v = 0; v < order.size(); to.offsets[++v] = place) {
      for (Array<std::uint64_t>& own : next) place += std::exchange(own[v], place);
    }
    to.neighbors.resize(arcs);
    to.weights.resize(arcs, from.weights.form());
  });
  executor.parallel_for(tasks, cost, [&](std::size_t task) {
    std::uint64_t* const places = next[task].data();
    for (const LocalId row : run_of(task)) {
      for (auto arc = from.offsets[raw(row)]; arc < from.offsets[raw(row) + 1]; ++arc) {
        const std::uint64_t place = places[raw(from.neighbors[arc])]++;
        to.neighbors[place] = row;
        if (!from.weights.empty()) to.weights.set(place, from.weights[arc]);
      }
    }
  });
}

/// Blocks.
void sort_repeats(Executor& executor, Adjacency& rows) {
  const std::size_t count = rows.weights.empty() ? 0 : rows.offsets.size() - 1;
  executor.for_ranges(
      count, 1024, 1 + rows.neighbors.size() / (count + 1),
      [&](std::size_t begin, std::size_t end) {
        for (std::size_t row = begin; row < end; ++row) {
          for (auto arc = rows.offsets[row]; arc < rows.offsets[row + 1];) {
            const std::uint64_t first = arc++;
            while (arc < rows.offsets[row + 1] && rows.neighbors[arc] == rows.neighbors[first])
              ++arc;
            if (arc - first == 1) continue;
            const auto sort = [&](auto& all) { std::sort(all.data() + first, all.data() + arc); };
            rows.weights.wide.empty() ? sort(rows.weights.narrow) : sort(rows.weights.wide);
          }
        }
      });
}

}  // namespace

void sort_rows_by_id(Executor& executor, LocalGraph& graph) {
  std::vector<LocalId> order;
  executor.run(20 * graph.ids.size(), [&] { order = in_order_of_id(graph, graph.replicas()); });
  sort_repeats(executor, graph.in);
  turn(executor, graph.in, order, graph.out);
  turn(executor, graph.out, order, graph.in);
  graph.rows_by_id = true;
}

}  // namespace weft
