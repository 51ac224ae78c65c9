// Both passes of Brandes's method are one loop: each vertex of a level sums a number over its
// neighbours in the level beside it. On the way out that number is the count of shortest paths. On
// the way back it is replaced by (1 + dependency) / paths, which is 1 / paths plus the sum. So a
// vertex needs one double for each source, and no task writes to a neighbour.
#include "centrality/joint_dependencies.hpp"

#include <array>
#include <atomic>
#include <bit>
#include <functional>

#include "centrality/joint_search.hpp"

namespace weft::algorithms::centrality {
namespace {

constexpr double most_paths = 1e300;
/// The numbers that a worker sends at a time, on average. This bounds the memory of messages.
constexpr std::uint64_t numbers_in_slice = 1 << 17;

template <class Visit>
void for_each_lane(Lanes lanes, const Visit& visit) {
  for (; lanes != 0; lanes &= lanes - 1) visit(static_cast<std::uint32_t>(std::countr_zero(lanes)));
}

class LevelSums {
 public:
  LevelSums(const DistributedGraph& graph, std::uint32_t lanes, Array<double>& numbers)
      : graph_(graph), executor_(graph.worker().executor()), lanes_(lanes), numbers_(numbers) {
    executor_.run(graph.size(), [&] { shown_.assign(graph.size(), 0); });
  }

  double* numbers_of(LocalId v) const { return numbers_.data() + std::size_t{raw(v)} * lanes_; }

  /// Collective. Makes this level's numbers, and no others, those that are summed.
  void show(const Level& level, const LevelSize& size) {
    executor_.run(level.size() + marked_.size(), [&] {
      for (const LocalId v : marked_) shown_[raw(v)] = 0;
      marked_.clear();
      for (const auto& [v, lanes] : level) mark(v, lanes);
    });
    const std::uint32_t workers = graph_.worker().count();
    if (workers == 1) return;
    const std::uint64_t slices = 1 + size.pairs / (numbers_in_slice * workers);
    for (std::uint64_t i = 0; i < slices; ++i) {
      const std::size_t begin = level.size() * i / slices;
      send(std::span(level).subspan(begin, level.size() * (i + 1) / slices - begin));
    }
  }

  /// Calls `take(master, lanes, sums)` for each visit of the level, with the sums over its `row`.
  template <class Row, class Take>
  void sum(const Level& level, const LevelSize& size, const Row& row, const Take& take) const {
    const Work work = 2 * (size.arcs + size.pairs) / size.visits;
    executor_.for_ranges(level.size(), 256, work, [&](std::size_t i, std::size_t end) {
      std::array<double, Batch::most_lanes> sums{};
      for (; i < end; ++i) {
        const auto [v, lanes] = level[i];
        add_row(row(v), lanes, sums.data());
        take(v, lanes, sums);
        for_each_lane(lanes, [&](std::uint32_t lane) { sums[lane] = 0; });
      }
    });
  }

 private:
  void mark(LocalId v, Lanes lanes) {
    if (shown_[raw(v)] == 0) marked_.push_back(v);
    shown_[raw(v)] |= lanes;
  }

  /// Collective.
  void send(std::span<const Level::value_type> visits) {
    DistributedGraph::Mail<std::pair<std::uint32_t, double>> mail;
    executor_.run(visits.size() * lanes_, [&] {
      for (const Level::value_type& visit : visits) {
        for_each_lane(visit.second, [&](std::uint32_t lane) {
          mail.push_back({visit.first, {lane, numbers_of(visit.first)[lane]}});
        });
      }
    });
    mail = graph_.send_to_ghosts(mail);
    executor_.run(2 * mail.size(), [&] {
      for (const auto& [ghost, number] : mail) {
        mark(ghost, Lanes{1} << number.first);
        numbers_of(ghost)[number.first] = number.second;
      }
    });
  }

  /// It first picks the neighbours that count, without a branch, and then fetches their numbers.
  void add_row(std::span<const LocalId> row, Lanes lanes, double* sums) const {
    constexpr std::size_t block = 64;
    std::array<LocalId, block> picked;
    for (std::size_t i = 0; i < row.size();) {
      std::size_t count = 0;
      for (; i < row.size() && count < block; ++i) {
        picked[count] = row[i];
        count += (shown_[raw(row[i])] & lanes) != 0 ? 1 : 0;
      }
      for (std::size_t k = 0; k < count; ++k)
        __builtin_prefetch(numbers_of(picked[k]) +
                           std::countr_zero(shown_[raw(picked[k])] & lanes));
      for (std::size_t k = 0; k < count; ++k) {
        const double* const theirs = numbers_of(picked[k]);
        for_each_lane(shown_[raw(picked[k])] & lanes,
                      [&](std::uint32_t lane) { sums[lane] += theirs[lane]; });
      }
    }
  }

  const DistributedGraph& graph_;
  Executor& executor_;
  std::uint32_t lanes_;
  Array<double>& numbers_;
  Array<Lanes> shown_;
  std::vector<LocalId> marked_;
};

}  // namespace

bool JointDependencies::find(const DistributedGraph& graph, const Batch& batch,
                             std::uint64_t all_arcs, FunctionRef<void(LocalId, double)> add) {
  std::vector<Level> levels;
  std::vector<LevelSize> sizes;
  const auto keep = [&](const Level& level, const LevelSize& size) {
    levels.push_back(level);
    sizes.push_back(size);
  };
  if (!search_jointly(graph, batch, all_arcs, keep)) return false;
  numbers_.resize(std::size_t{graph.size()} * batch.lanes);
  LevelSums pass(graph, batch.lanes, numbers_);
  for (const auto& [master, lane] : batch.own) pass.numbers_of(master)[lane] = 1;

  std::atomic<bool> overflows = false;
  const auto count = [&](LocalId v, Lanes lanes, const auto& sums) {
    for_each_lane(lanes, [&](std::uint32_t lane) {
      pass.numbers_of(v)[lane] = sums[lane];
      if (sums[lane] > most_paths) overflows = true;
    });
  };
  for (std::size_t depth = 1; depth < levels.size(); ++depth) {
    pass.show(levels[depth - 1], sizes[depth - 1]);
    pass.sum(levels[depth], sizes[depth], [&](LocalId v) { return graph.sources(v); }, count);
  }
  if (graph.worker().all_reduce(overflows.load(), std::logical_or())) return false;

  const auto depend = [&](LocalId v, Lanes lanes, const auto& sums) {
    double dependency = 0;
    for_each_lane(lanes, [&](std::uint32_t lane) {
      double& paths = pass.numbers_of(v)[lane];
      dependency += paths * sums[lane];
      paths = 1 / paths + sums[lane];
    });
    add(v, dependency);
  };
  for (std::size_t depth = levels.size() - 1; depth > 0; --depth) {
    const bool is_last = depth + 1 == levels.size();
    if (!is_last) pass.show(levels[depth + 1], sizes[depth + 1]);
    const auto onward = [&](LocalId v) {
      return is_last ? std::span<const LocalId>() : graph.targets(v);
    };
    pass.sum(levels[depth], sizes[depth], onward, depend);
  }
  return true;
}

}  // namespace weft::algorithms::centrality
