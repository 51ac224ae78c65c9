// Tarjan's method, with a stack of its own, since a path may be as long as the history.
#include <algorithm>

#include "oracles/cycles.hpp"

namespace weft::sim {

Array<std::uint32_t> strong_components(const ArcGraph& graph, ConflictSet arcs) {
  struct Visit {
    std::uint32_t node;
    /// The least rank that it reaches.
    std::uint32_t low;
    const Arc* next;
  };
  // A rank is 0 until the node is reached, then its place in `open` from 1, and `nobody` at last.
  Array<std::uint32_t> ranks(graph.nodes(), 0);
  Array<std::uint32_t> components(graph.nodes(), nobody);
  Array<std::uint32_t> open;
  Array<Visit> path;
  const auto enter = [&](std::uint32_t node) {
    open.push_back(node);
    ranks[node] = static_cast<std::uint32_t>(open.size());
    path.push_back({node, ranks[node], graph.after(node).data()});
  };
  // Most arcs lead to later updates, so starting from the last keeps paths short.
  for (std::uint32_t root = graph.nodes(); root-- > 0;) {
    if (ranks[root] == 0) enter(root);
    while (!path.empty()) {
      Visit& visit = path.back();
      if (visit.next != std::to_address(graph.after(visit.node).end())) {
        const Arc arc = *visit.next++;
        if (!arcs.has(arc.conflict)) continue;
        if (ranks[arc.to] == 0) {
          enter(arc.to);
        } else {
          visit.low = std::min(visit.low, ranks[arc.to]);
        }
        continue;
      }
      const Visit done = visit;
      path.pop_back();
      if (done.low < ranks[done.node]) {
        path.back().low = std::min(path.back().low, done.low);
        continue;
      }
      const auto members = std::span(open).subspan(done.low - 1);
      for (const std::uint32_t member : members) {
        ranks[member] = nobody;
        if (members.size() > 1) components[member] = done.node;
      }
      open.resize(done.low - 1);
    }
  }
  return components;
}

}  // namespace weft::sim
