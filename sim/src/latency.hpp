#pragma once

#include <vector>

#include "weft/core/random.hpp"
#include "weft/sim/simulate.hpp"

namespace weft::sim {

/// Which nodes are stragglers. They stay so for the whole run.
std::vector<bool> draw_stragglers(const Cluster& cluster);

/// Samples one-way delays, as half of a round trip from the profile's percentiles. Over all pairs
/// of nodes the delays follow those percentiles, but the slow tail falls mostly on stragglers.
class LatencyModel {
 public:
  LatencyModel(const Cluster& cluster, const std::vector<bool>& stragglers);

  Duration sample(WorkerId from, WorkerId to);

 private:
  std::vector<Percentile> round_trips_;
  /// Per node. A pair's chance of the tail is the mean of its two.
  std::vector<double> tail_chance_;
  RandomStream random_;
};

}  // namespace weft::sim
