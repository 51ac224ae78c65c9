#pragma once

#include <span>
#include <vector>

#include "addresses.hpp"
#include "similarity/ordered_rows.hpp"
#include "weft/algorithms/similarity.hpp"

namespace weft::algorithms::similarity {

/// Runs many walks at once, over all workers.
class Walkers {
 public:
  /// Collective.
  Walkers(const DistributedGraph& graph, const Walks& options);

  /// Collective. Runs all walks of these masters. Walk `w` of `starts[i]` has the number
  /// `i * walks + w`.
  void run(std::span<const LocalId> starts);
  /// The ids on a walk of the last run.
  std::span<const std::uint64_t> path(std::size_t number) const {
    return std::span(paths_).subspan(number * options_.length, lengths_[number]);
  }

 private:
  struct Walker;
  struct Visit;
  struct Outbox;

  double draw_point(Walker& walker) const;
  double draw_point_or_return(Walker& walker, RandomStream& random) const;
  void propose(std::span<Walker> walkers) const;
  void find_adjacency(std::span<Walker> walkers) const;
  void judge(Walker& walker, Outbox& outbox);
  bool can_go_on(Walker& walker, Outbox& outbox);
  void record(const Visit& visit);
  void advance(std::span<Walker> walkers, Outbox& outbox);

  const DistributedGraph& graph_;
  const Walks options_;
  const std::uint32_t self_;
  const std::uint64_t seed_;
  const bool is_biased_;
  /// Of a step that does not go back.
  const double highest_bias_;
  const std::uint32_t plain_trials_;
  const OrderedRows rows_;
  /// Of the replicas, if there are several workers.
  Array<Address> addresses_;
  Array<std::uint64_t> paths_;
  Array<std::uint32_t> lengths_;
};

}  // namespace weft::algorithms::similarity
