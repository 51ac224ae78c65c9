// A history is serializable exactly if its dependencies have no cycle, which a topological sort
// decides. Every seed of a check comes here, so arcs get their kinds only if there is a cycle.
#include "oracles/cycles.hpp"
#include "oracles/dependencies.hpp"

namespace weft::sim {
namespace {

using Successors = ArcRows<std::uint32_t>;

/// Leaves out the updates on or behind a cycle.
std::vector<std::uint32_t> sort_topologically(const Successors& graph) {
  Array<std::uint64_t> waiting(graph.nodes(), 0);
  for (std::uint32_t update = 0; update < graph.nodes(); ++update) {
    for (const std::uint32_t next : graph.after(update)) ++waiting[next];
  }
  // In the history's own order where it can be, which keeps memory access close to sequential.
  std::vector<std::uint32_t> order;
  order.reserve(graph.nodes());
  for (std::uint32_t cursor = 0; cursor < graph.nodes(); ++cursor) {
    if (waiting[cursor] > 0) continue;
    order.push_back(cursor);
    for (std::size_t i = order.size() - 1; i < order.size(); ++i) {
      for (const std::uint32_t next : graph.after(order[i])) {
        if (--waiting[next] == 0 && next < cursor) order.push_back(next);
      }
    }
  }
  return order;
}

std::optional<Dependency> find_overlap(const History& history, const Dependencies& dependencies,
                                       const Successors& graph) {
  for (std::uint32_t update = 0; update < graph.nodes(); ++update) {
    for (const std::uint32_t next : graph.after(update)) {
      if (history.updates[next].start_ns < history.updates[update].end_ns)
        return dependencies.explain(update, next);
    }
  }
  return std::nullopt;
}

}  // namespace

Verdict judge(const History& history) {
  const Dependencies dependencies(history);
  Verdict verdict;
  {
    const Successors graph = dependencies.graph<std::uint32_t>();
    verdict.overlap = find_overlap(history, dependencies, graph);
    verdict.order = sort_topologically(graph);
  }
  if (verdict.order.size() == history.updates.size()) return verdict;
  verdict.order.clear();
  verdict.cycle = dependencies.explain(find_cycle(dependencies.graph<Arc>(), any_conflict));
  return verdict;
}

}  // namespace weft::sim
