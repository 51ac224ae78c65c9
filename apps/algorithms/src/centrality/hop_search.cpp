// The inner loops write to the end of a list in any case, and move that end only if the item
// counts.
#include "centrality/hop_search.hpp"

namespace weft::algorithms::centrality {
namespace {

/// Places in the queue.
constexpr std::uint32_t prefetch_distance = 12;

}  // namespace

void HopSearch::run(LocalId source) {
  marks_.assign(graph_.size(), unreached);
  marks_[raw(source)] = 0;
  if (finds_dependencies_)
    find_dependencies(count_paths(source));
  else
    find_distances(source);
}

inline void HopSearch::prefetch(LocalId v) const { __builtin_prefetch(graph_.targets(v).data()); }

void HopSearch::find_distances(LocalId source) {
  queue_.resize(graph_.size() + std::size_t{1});
  queue_[0] = source;
  std::uint32_t end = 1;
  for (std::uint32_t next = 0, depth = 1; next < end; ++depth) {
    for (const std::uint32_t level_end = end; next < level_end; ++next) {
      if (end - next > prefetch_distance) prefetch(queue_[next + prefetch_distance]);
      for (const LocalId target : graph_.targets(queue_[next])) {
        const std::uint32_t mark = marks_[raw(target)];
        marks_[raw(target)] = std::min(mark, depth);
        queue_[end] = target;
        end += mark == unreached ? 1 : 0;
      }
    }
  }
}

std::size_t HopSearch::count_paths(LocalId source) {
  visits_.resize(graph_.size() + std::size_t{1});
  successors_.resize(graph_.arcs() + 1);
  levels_.clear();
  visits_[0] = {1, 0, raw(source)};
  std::uint32_t end = 1;
  std::size_t noted = 0;
  for (std::uint32_t next = 0; next < end;) {
    levels_.push_back(next);
    for (const std::uint32_t level_end = end; next < level_end; ++next) {
      if (end - next > prefetch_distance) prefetch(LocalId{visits_[next + prefetch_distance].note});
      const std::size_t first = noted;
      for (const LocalId target : graph_.targets(LocalId{visits_[next].note})) {
        const std::uint32_t mark = marks_[raw(target)];
        successors_[noted] = marks_[raw(target)] = std::min(mark, end);
        noted += mark >= level_end ? 1 : 0;
        visits_[end] = {0, 0, raw(target)};
        end += mark == unreached ? 1 : 0;
      }
      if (noted - first > UINT32_MAX) throw InputError("a vertex has 2^32 edges or more");
      PathCount own{visits_[next].number, visits_[next].scale};
      own.normalize();
      visits_[next] = {own.digits, own.scale, static_cast<std::uint32_t>(noted - first)};
      for (std::size_t i = first; i < noted; ++i) {
        Visit& successor = visits_[successors_[i]];
        PathCount sum{successor.number, successor.scale};
        sum.add(own);
        successor.number = sum.digits;
        successor.scale = sum.scale;
      }
    }
  }
  levels_.push_back(end);
  return noted;
}

void HopSearch::find_dependencies(std::size_t successors) {
  // The counts of the level in hand and of the one after it, whose visits no longer have them.
  std::vector<PathCount> counts;
  std::vector<PathCount> later_counts;
  for (std::size_t level = levels_.size() - 1; level-- > 0;) {
    const std::uint32_t begin = levels_[level];
    const std::uint32_t end = levels_[level + 1];
    counts.resize(end - begin);
    for (std::uint32_t place = end; place-- > begin;) {
      Visit& visit = visits_[place];
      const PathCount own = counts[place - begin] = {visit.number, visit.scale};
      double dependency = 0;
      for (std::uint32_t i = 0; i < visit.note; ++i) {
        const std::uint32_t next = successors_[--successors];
        dependency += own.share_of(later_counts[next - end]) * (1 + visits_[next].number);
      }
      visit.number = dependency;
    }
    counts.swap(later_counts);
  }
}

}  // namespace weft::algorithms::centrality
