// A history is serializable exactly if its dependencies have no cycle, which a topological sort
// decides. Only the updates that the sort leaves over are searched for the shortest cycle.
#include <fmt/core.h>

#include <algorithm>

#include "oracles/dependencies.hpp"

namespace weft::sim {
namespace {

using Updates = std::vector<std::uint32_t>;

/// Leaves `waiting` above 0 for the updates on or behind a cycle.
Updates sort_topologically(const Dependencies& graph, Array<std::uint64_t>& waiting) {
  waiting.assign(graph.updates(), 0);
  for (std::uint32_t update = 0; update < graph.updates(); ++update) {
    for (const std::uint32_t next : graph.after(update)) ++waiting[next];
  }
  // In the history's own order where it can be, which keeps memory access close to sequential.
  Updates order;
  order.reserve(graph.updates());
  for (std::uint32_t cursor = 0; cursor < graph.updates(); ++cursor) {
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

class CycleSearch {
 public:
  CycleSearch(const Dependencies& graph, const Array<std::uint64_t>& waiting)
      : graph_(graph), parents_(graph.updates(), unseen) {
    // Each update left over has a predecessor that is left over too. So walking back from any of
    // them, as many steps as there are updates, ends on a cycle.
    Updates predecessors(graph.updates());
    for (std::uint32_t update = 0; update < graph.updates(); ++update) {
      if (waiting[update] == 0) continue;
      left_over_.push_back(update);
      for (const std::uint32_t next : graph.after(update)) predecessors[next] = update;
    }
    std::uint32_t on_cycle = left_over_.front();
    for (std::size_t step = 0; step < left_over_.size(); ++step) on_cycle = predecessors[on_cycle];
    search_from(on_cycle);
  }

  Updates shortest() && {
    const std::size_t budget = 20 * graph_.arcs() + 10'000'000;
    for (const std::uint32_t start : left_over_) {
      if (best_.size() == 2 || arcs_walked_ > budget) break;
      search_from(start);
    }
    std::ranges::rotate(best_, std::ranges::min_element(best_));
    return std::move(best_);
  }

 private:
  static constexpr std::uint32_t unseen = UINT32_MAX;

  /// Breadth first, and no deeper than would improve on the best.
  void search_from(std::uint32_t start) {
    Updates reached{start};
    for (std::size_t i = 0, level_end = 1, length = 1; i < reached.size(); ++i) {
      if (i == level_end) std::tie(level_end, length) = std::pair(reached.size(), length + 1);
      if (!best_.empty() && length >= best_.size()) break;
      arcs_walked_ += graph_.after(reached[i]).size();
      for (const std::uint32_t next : graph_.after(reached[i])) {
        if (next == start) keep_path(start, reached[i]);
        if (next == start || parents_[next] != unseen) continue;
        parents_[next] = reached[i];
        reached.push_back(next);
      }
    }
    for (const std::uint32_t update : reached) parents_[update] = unseen;
  }

  void keep_path(std::uint32_t start, std::uint32_t last) {
    for (best_ = {last}; best_.back() != start;) best_.push_back(parents_[best_.back()]);
    std::ranges::reverse(best_);
  }

  const Dependencies& graph_;
  Updates left_over_;
  Updates parents_;
  Updates best_;
  std::size_t arcs_walked_ = 0;
};

std::optional<Dependency> find_overlap(const History& history, const Dependencies& graph) {
  for (std::uint32_t update = 0; update < graph.updates(); ++update) {
    for (const std::uint32_t next : graph.after(update)) {
      if (history.updates[next].start_ns < history.updates[update].end_ns)
        return graph.explain(update, next);
    }
  }
  return std::nullopt;
}

std::string name_of(const History& history, std::uint32_t index) {
  const UpdateRecord& update = history.updates[index];
  if (update.end_ns == 0) return fmt::format("update {}", index + 1);
  return fmt::format("update {} (vertex {}, worker {}, {:.6f} to {:.6f} ms)", index + 1,
                     raw(update.vertex), raw(update.worker),
                     static_cast<double>(update.start_ns) / 1e6,
                     static_cast<double>(update.end_ns) / 1e6);
}

}  // namespace

Verdict judge(const History& history) {
  const Dependencies graph(history);
  Verdict verdict;
  verdict.overlap = find_overlap(history, graph);
  Array<std::uint64_t> waiting;
  Updates order = sort_topologically(graph, waiting);
  if (order.size() == graph.updates()) {
    verdict.order = std::move(order);
    return verdict;
  }
  const Updates cycle = CycleSearch(graph, waiting).shortest();
  for (std::size_t i = 0; i < cycle.size(); ++i) {
    verdict.cycle.push_back(graph.explain(cycle[i], cycle[(i + 1) % cycle.size()]));
  }
  return verdict;
}

std::string describe(const History& history, std::span<const Dependency> dependencies) {
  std::string text;
  for (const auto& [from, to, conflict, access] : dependencies) {
    const char* const then = conflict == Conflict::write_read     ? "read"
                             : conflict == Conflict::same_version ? "wrote too"
                                                                  : "replaced";
    text += fmt::format("  {} {} version {} of {}, which update {} {}\n", name_of(history, from),
                        conflict == Conflict::read_write ? "read" : "wrote", access.version,
                        history.key_of(access.datum), to + 1, then);
  }
  return text;
}

std::string describe_cycle(const History& history, std::span<const Dependency> cycle) {
  return "No serial order explains these updates, since each must come before the next:\n" +
         describe(history, cycle);
}

}  // namespace weft::sim
