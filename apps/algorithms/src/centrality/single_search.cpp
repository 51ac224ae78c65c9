#include "centrality/single_search.hpp"

#include <functional>

namespace weft::algorithms::centrality {

void SingleSearch::start(std::optional<LocalId> source) {
  source_ = source;
  distances_.assign(graph_.size(), infinity);
  if (finds_dependencies_) paths_.resize(graph_.size());
  order_.clear();
  if (finds_dependencies_) order_.reserve(graph_.masters());
  queue_.clear();
  if (!source) return;
  distances_[raw(*source)] = 0;
  if (finds_dependencies_) paths_[raw(*source)].count = {1, 0};
  enqueue(*source);
}

inline void SingleSearch::enqueue(LocalId master) {
  queue_.push_back({distance(master), master});
  std::push_heap(queue_.begin(), queue_.end(), std::greater());
}

template <class Visit>
void SingleSearch::drain(double horizon, const Visit& visit) {
  while (!queue_.empty() && queue_.front().distance <= horizon) {
    std::pop_heap(queue_.begin(), queue_.end(), std::greater());
    const Queued nearest = queue_.back();
    queue_.pop_back();
    if (nearest.distance == distance(nearest.master)) visit(nearest.master);
  }
}

/// To count on the way, all predecessors of the vertex must have been relaxed.
template <class Lowered>
void SingleSearch::relax(LocalId v, bool counts, const Lowered& lowered) {
  const std::span<const LocalId> row = graph_.targets(v);
  const RowWeights weights = graph_.target_weights(v);
  const double from = distance(v);
  if (counts) paths_[raw(v)].count.normalize();
  for (std::size_t i = 0; i < row.size(); ++i) {
    const double offer = from + weights[i];
    double& known = distances_[raw(row[i])];
    if (offer < known) {
      known = offer;
      if (counts) paths_[raw(row[i])].count = paths_[raw(v)].count;
      lowered(row[i]);
    } else if (counts && offer == known) {
      paths_[raw(row[i])].count.add(paths_[raw(v)].count);
    }
  }
}

inline bool SingleSearch::is_shortest(double from, double weight, LocalId to) const {
  if (from + weight != distance(to)) return false;
  if (from < distance(to)) return true;
  throw InputError(
      "betweenness cannot tell paths apart: a weight is lost in rounding when it is added to a "
      "distance 1e16 times as large");
}

void SingleSearch::depend_down_to(std::size_t begin) {
  for (std::size_t place = order_.size(); place-- > begin;) {
    const LocalId v = order_[place];
    const std::span<const LocalId> row = graph_.targets(v);
    const RowWeights weights = graph_.target_weights(v);
    const double from = distance(v);
    Paths& own = paths_[raw(v)];
    double dependency = 0;
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (!is_shortest(from, weights[i], row[i])) continue;
      const Paths& next = paths_[raw(row[i])];
      dependency += own.count.share_of(next.count) * (1 + next.dependency);
    }
    own.dependency = dependency;
  }
}

void SingleSearch::run(LocalId source) {
  start(source);
  drain(infinity, [&](LocalId v) {
    if (finds_dependencies_) order_.push_back(v);
    relax(v, finds_dependencies_, [&](LocalId target) { enqueue(target); });
  });
  if (finds_dependencies_) depend_down_to(0);
}

SingleSearch::Mail<double> SingleSearch::settle(const Mail<double>& offers, double horizon) {
  for (const auto& [master, offer] : offers) {
    if (offer >= distance(master)) continue;
    distances_[raw(master)] = offer;
    enqueue(master);
  }
  Mail<double> onward;
  drain(horizon, [&](LocalId v) {
    relax(v, false, [&](LocalId target) {
      if (graph_.is_master(target))
        enqueue(target);
      else
        onward.emplace_back(target, distance(target));
    });
  });
  std::erase_if(onward, [&](const auto& offer) { return offer.second > distance(offer.first); });
  return onward;
}

void SingleSearch::await_predecessors() {
  awaited_.assign(graph_.masters(), 0);
  for (std::uint32_t v = 0; v < graph_.masters(); ++v) {
    if (distances_[v] == infinity || distances_[v] == 0) continue;
    const std::span<const LocalId> row = graph_.sources(LocalId{v});
    const RowWeights weights = graph_.source_weights(LocalId{v});
    for (std::size_t i = 0; i < row.size(); ++i)
      awaited_[v] += is_shortest(distance(row[i]), weights[i], LocalId{v}) ? 1 : 0;
    paths_[v].count = {0, 0};
  }
}

SingleSearch::Mail<PathCount> SingleSearch::count(const Mail<PathCount>& arrived) {
  std::size_t next = rounds_.emplace_back(order_.size());
  if (source_ && order_.empty()) order_.push_back(*source_);
  const auto add = [&](LocalId master, const PathCount& more) {
    paths_[raw(master)].count.add(more);
    if (--awaited_[raw(master)] == 0) order_.push_back(master);
  };
  for (const auto& [master, more] : arrived) add(master, more);
  Mail<PathCount> onward;
  while (next < order_.size()) {
    const LocalId v = order_[next++];
    const std::span<const LocalId> row = graph_.targets(v);
    const RowWeights weights = graph_.target_weights(v);
    PathCount& own = paths_[raw(v)].count;
    own.normalize();
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (!is_shortest(distance(v), weights[i], row[i])) continue;
      if (graph_.is_master(row[i]))
        add(row[i], own);
      else
        onward.emplace_back(row[i], own);
    }
  }
  return onward;
}

SingleSearch::Mail<SingleSearch::Paths> SingleSearch::depend(const Mail<Paths>& of_ghosts) {
  for (const auto& [ghost, paths] : of_ghosts) paths_[raw(ghost)] = paths;
  const std::size_t begin = rounds_.back();
  rounds_.pop_back();
  depend_down_to(begin);
  Mail<Paths> found;
  for (const LocalId v : std::span(order_).subspan(begin)) found.emplace_back(v, paths_[raw(v)]);
  order_.resize(begin);
  return found;
}

}  // namespace weft::algorithms::centrality
