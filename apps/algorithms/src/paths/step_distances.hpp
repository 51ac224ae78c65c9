#pragma once

#include <atomic>
#include <bit>
#include <utility>
#include <vector>

#include "weft/plan.hpp"

namespace weft::algorithms {

/// Shows a DistributedGraph and its distances to delta-stepping as a ShardValues would.
class StepDistances {
 public:
  /// `distances` is beside the replicas.
  StepDistances(const DistributedGraph& graph, std::span<double> distances)
      : graph_(graph),
        distances_(distances),
        masters_(graph.masters()),
        changed_ghosts_((graph.size() - graph.masters() + 63) / 64) {}

  std::uint32_t size() const { return graph_.size(); }
  unsigned threads() const { return graph_.worker().executor().threads(); }
  std::span<const LocalId> targets(LocalId replica) const {
    return raw(replica) < masters_ ? graph_.targets(replica) : std::span<const LocalId>();
  }
  /// A ghost has no targets, so any row will do for it.
  RowWeights target_weights(LocalId replica) const {
    return graph_.target_weights(raw(replica) < masters_ ? replica : LocalId{0});
  }
  double& value(LocalId replica) const { return distances_[raw(replica)]; }
  void changed(LocalId replica) const {
    if (raw(replica) < masters_) return;
    const std::uint32_t ghost = raw(replica) - masters_;
    std::atomic_ref(changed_ghosts_[ghost / 64])
        .fetch_or(std::uint64_t{1} << ghost % 64, std::memory_order_relaxed);
  }
  template <class Visit>
  void for_each_active(const Visit& visit) const {
    for (const LocalId master : active) visit(master);
  }
  std::uint64_t active_count() const { return active.size(); }
  void run(std::size_t tasks, Work work, FunctionRef<void(std::size_t)> task) const {
    graph_.worker().executor().parallel_for(tasks, [&](std::size_t) { return work / tasks; }, task);
  }

  /// The distances of the ghosts that have changed since the last call.
  DistributedGraph::Mail<double> take_offers() {
    DistributedGraph::Mail<double> offers;
    if (changed_ghosts_.empty()) return offers;
    run(1, changed_ghosts_.size(), [&](std::size_t) {
      for (std::uint32_t i = 0; i < changed_ghosts_.size(); ++i) {
        for (std::uint64_t& word = changed_ghosts_[i]; word != 0; word &= word - 1) {
          const LocalId ghost{masters_ + 64 * i + std::countr_zero(word)};
          offers.emplace_back(ghost, value(ghost));
        }
      }
    });
    return offers;
  }

  /// The masters from which the next search starts, each once.
  std::vector<LocalId> active;

 private:
  const DistributedGraph& graph_;
  std::span<double> distances_;
  std::uint32_t masters_;
  mutable std::vector<std::uint64_t> changed_ghosts_;
};

}  // namespace weft::algorithms
