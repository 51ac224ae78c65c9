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

  std::pair<std::uint64_t, std::uint64_t> arcs_to(LocalId master, std::uint64_t id) const;
  std::uint64_t propose(Walker& walker) const;
  void judge(Walker& walker, Outbox& outbox);
  bool can_go_on(Walker& walker, Outbox& outbox);
  void record(const Visit& visit);
  void advance(std::vector<Walker>& walkers, Outbox& outbox);

  const DistributedGraph& graph_;
  const Walks options_;
  const std::uint32_t self_;
  const std::uint64_t seed_;
  const bool is_biased_;
  const OrderedRows rows_;
  /// Of the replicas, if there are several workers.
  Array<Address> addresses_;
  Array<std::uint64_t> paths_;
  Array<std::uint32_t> lengths_;
};

}  // namespace weft::algorithms::similarity
