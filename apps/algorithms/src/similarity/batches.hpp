// Deals the vertices out to the steps of a long run. A hash of the id decides, so each batch is a
// fair sample of the work, and holds the same vertices after a recovery.
#pragma once

#include <algorithm>
#include <bit>
#include <span>

#include "weft/core/radix_sort.hpp"
#include "weft/steps.hpp"

namespace weft::algorithms::similarity {

class Batches {
 public:
  Batches(const DistributedGraph& graph, std::uint32_t count)
      : graph_(graph),
        count_(count),
        run_bits_(static_cast<int>(std::bit_width(graph.vertex_count() / count / least_runs))),
        masters_(graph.masters()) {
    graph.worker().executor().run(10 * masters_.size(), [&] {
      for (std::uint32_t v = 0; v < masters_.size(); ++v) masters_[v] = LocalId{v};
      if (count > 1) radix_sort(masters_, [&](LocalId v) { return batch_of(v); });
    });
  }

  std::span<const LocalId> masters_in(std::uint64_t batch) const {
    return std::ranges::equal_range(masters_, batch, {}, [&](LocalId v) { return batch_of(v); });
  }

  /// The count for a run of which one step should take `per_step`.
  static std::uint32_t count_for(const DistributedGraph& graph, double work, double per_step,
                                 std::uint64_t most) {
    const auto limit = static_cast<double>(std::min(most, graph.vertex_count()));
    return static_cast<std::uint32_t>(std::max(1.0, std::min(1 + work / per_step, limit)));
  }

 private:
  /// Consecutive ids often lie near each other, so they stay together in runs.
  static constexpr std::uint64_t least_runs = 512;

  std::uint64_t batch_of(LocalId master) const {
    return scale_down(mix((graph_.id(master) >> run_bits_) + 1), count_);
  }

  const DistributedGraph& graph_;
  std::uint32_t count_;
  int run_bits_;
  Array<LocalId> masters_;
};

/// The first `count` replicas, in order of id. Call it in a task.
inline Array<LocalId> replicas_by_id(const DistributedGraph& graph, std::uint32_t count) {
  Array<LocalId> replicas(count);
  for (std::uint32_t v = 0; v < count; ++v) replicas[v] = LocalId{v};
  radix_sort(replicas, [&](LocalId v) { return graph.id(v); });
  return replicas;
}

}  // namespace weft::algorithms::similarity
