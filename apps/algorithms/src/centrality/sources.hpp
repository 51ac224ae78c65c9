// The order in which vertices become sources: by a keyed hash of their ids. So any start of it is a
// uniform sample, whatever the workers, and one number says how far a run has come.
#pragma once

#include <optional>
#include <vector>

#include "weft/distributed_graph.hpp"

namespace weft::algorithms::centrality {

/// Each source of a batch has a **lane**: its place in the batch.
struct Batch {
  static constexpr std::uint32_t most_lanes = 64;
  struct Source {
    LocalId master;
    std::uint32_t lane;
  };

  std::uint32_t lanes = 0;
  /// The sources that have their masters here.
  std::vector<Source> own{};
  /// The hash of the last source.
  std::uint64_t last = 0;
};

class SourceOrder {
 public:
  /// For no more than the first `count` sources.
  SourceOrder(const DistributedGraph& graph, std::uint64_t key, std::uint64_t count);

  /// Collective. The sources that follow a batch's `last`, or the first ones. There must be so
  /// many.
  Batch take(std::optional<std::uint64_t> after, std::uint32_t lanes) const;

 private:
  using Entry = std::pair<std::uint64_t, LocalId>;

  const Worker& worker_;
  /// Masters by their hashes, which differ because `mix` is a bijection.
  Array<Entry> order_;
};

}  // namespace weft::algorithms::centrality
