#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "weft/apps/checking.hpp"
#include "weft/sim/simulate.hpp"

namespace weft {

/// One simulated run.
struct Scenario {
  sim::Cluster cluster;
  Job job;
  /// The text of the graph at the job's one path, if it was drawn.
  std::string graph;

  std::string describe() const;
};

/// The profiles that scenarios draw from.
std::vector<sim::Profile> profiles_for(const Search& search);

Scenario draw_scenario(const Search& search, const std::vector<sim::Profile>& profiles,
                       std::uint64_t seed);

}  // namespace weft
