#include "oracles/cycles.hpp"

#include <algorithm>

namespace weft::sim {
namespace {

/// Breadth first from each node in turn, within its component.
class ShapeSearch {
 public:
  ShapeSearch(const ArcGraph& graph, CycleShape shape)
      : graph_(graph),
        shape_(shape),
        components_(strong_components(graph, shape.first | shape.middle | shape.last)),
        parents_(graph.nodes(), nobody) {
    std::vector<bool> opens(graph.nodes());
    std::vector<bool> closes(graph.nodes());
    for (std::uint32_t node = 0; node < graph.nodes(); ++node) {
      if (components_[node] == nobody) continue;
      for (const Arc arc : graph.after(node)) {
        if (components_[arc.to] != components_[node]) continue;
        if (shape.first.has(arc.conflict)) opens[node] = true;
        if (shape.last.has(arc.conflict)) closes[arc.to] = true;
      }
    }
    for (std::uint32_t node = 0; node < graph.nodes(); ++node) {
      if (opens[node] && closes[node]) starts_.push_back(node);
    }
  }

  FoundCycle run() && {
    // Short cycles are sought first, since one deep search may spend a whole budget.
    bool is_complete = false;
    for (const std::size_t longest : {std::size_t{2}, std::size_t{4}, SIZE_MAX}) {
      is_complete = try_each_start(longest);
      if (!best_.empty()) return {std::move(best_)};
    }
    return {.nodes = {}, .was_cut_short = !is_complete};
  }

 private:
  bool try_each_start(std::size_t longest) {
    steps_ = 0;
    for (const std::uint32_t start : starts_) {
      if (best_.size() == 2 || steps_ > search_budget(graph_)) return false;
      search_from(start, best_.empty() ? longest : best_.size() - 1);
      for (const std::uint32_t node : reached_) parents_[node] = nobody;
    }
    return true;
  }

  void search_from(std::uint32_t start, std::size_t longest) {
    reached_.assign(1, start);
    parents_[start] = start;
    for (std::size_t i = 0, level_end = 1, length = 1; i < reached_.size(); ++i) {
      if (i == level_end) std::tie(level_end, length) = std::pair(reached_.size(), length + 1);
      const std::uint32_t node = reached_[i];
      const ConflictSet onward = i == 0 ? shape_.first : shape_.middle;
      steps_ += graph_.after(node).size();
      for (const Arc arc : graph_.after(node)) {
        if (arc.to == start && shape_.last.has(arc.conflict)) return keep_path(start, node);
        if (length == longest || !onward.has(arc.conflict) || parents_[arc.to] != nobody ||
            components_[arc.to] != components_[start])
          continue;
        parents_[arc.to] = node;
        reached_.push_back(arc.to);
      }
    }
  }

  void keep_path(std::uint32_t start, std::uint32_t last) {
    for (best_ = {last}; best_.back() != start;) best_.push_back(parents_[best_.back()]);
    std::ranges::reverse(best_);
  }

  const ArcGraph& graph_;
  CycleShape shape_;
  Array<std::uint32_t> components_;
  Array<std::uint32_t> parents_;
  Array<std::uint32_t> starts_;
  Array<std::uint32_t> reached_;
  std::vector<std::uint32_t> best_;
  std::size_t steps_ = 0;
};

/// Tries every path up to a length, from the earliest node of a cycle that has an anti-dependency.
class NonadjacentSearch {
 public:
  explicit NonadjacentSearch(const ArcGraph& graph) : graph_(graph), is_on_path_(graph.nodes()) {}

  FoundCycle run() && {
    for (std::size_t longest = 4; met_length_ && !is_spent(); longest += longest / 2) {
      met_length_ = false;
      for (std::uint32_t start = 0; start < graph_.nodes() && !is_spent(); ++start) {
        if (!search_from(start, longest)) continue;
        FoundCycle found;
        for (const Place& place : path_) found.nodes.push_back(place.node);
        return found;
      }
    }
    return {.nodes = {}, .was_cut_short = is_spent()};
  }

 private:
  struct Place {
    std::uint32_t node;
    std::uint32_t antis;
    bool came_by_anti;
    std::span<const Arc> untried;
  };

  bool is_spent() const { return steps_ > 3 * search_budget(graph_); }

  void enter(std::uint32_t node, std::uint32_t antis, bool by_anti) {
    is_on_path_[node] = true;
    path_.push_back({node, antis, by_anti, graph_.after(node)});
  }

  bool search_from(std::uint32_t start, std::size_t longest) {
    for (enter(start, 0, false); !path_.empty() && !is_spent(); ++steps_) {
      Place& place = path_.back();
      if (place.untried.empty()) {
        is_on_path_[place.node] = false;
        path_.pop_back();
        continue;
      }
      const Arc arc = place.untried.front();
      place.untried = place.untried.subspan(1);
      const bool is_anti = arc.conflict == Conflict::read_write;
      if (is_anti ? place.came_by_anti || place.node < start : place.node == start) continue;
      if (arc.to == start && !is_anti && place.antis > 1) return true;
      if (is_on_path_[arc.to]) continue;
      met_length_ |= path_.size() == longest;
      if (path_.size() < longest) enter(arc.to, place.antis + (is_anti ? 1 : 0), is_anti);
    }
    return false;
  }

  const ArcGraph& graph_;
  std::vector<bool> is_on_path_;
  std::vector<Place> path_;
  bool met_length_ = true;
  std::size_t steps_ = 0;
};

}  // namespace

FoundCycle find_cycle(const ArcGraph& graph, CycleShape shape) {
  return ShapeSearch(graph, shape).run();
}

FoundCycle find_nonadjacent_cycle(const ArcGraph& graph) { return NonadjacentSearch(graph).run(); }

}  // namespace weft::sim
