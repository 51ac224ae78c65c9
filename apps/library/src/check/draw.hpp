// Draws what a search leaves open, from one seed.
#pragma once

#include <cstdint>
#include <vector>

#include "weft/apps/checking.hpp"

namespace weft {

/// The profiles that scenarios draw from.
std::vector<sim::Profile> profiles_for(const Search& search);

/// On one worker and one thread, with the search's settings and else those of a real run. It has no
/// graph but the search's input.
Scenario plain_scenario(const Search& search, const sim::Profile& profile, std::uint64_t seed);

/// Still without snapshots, faults and properties. Attempts differ in their graph.
Scenario draw_scenario(const Search& search, const std::vector<sim::Profile>& profiles,
                       std::uint64_t seed, std::uint64_t attempt);

/// Those that the search asks for; else, for about half of the seeds, drawn ones.
Thresholds thresholds_for(const Search& search, std::uint64_t seed);

/// Whether every seed is to have snapshots and a crash.
bool insists_on_snapshots(const Search& search);
/// Whether this seed has snapshots or faults.
bool draws_trouble(const Search& search, std::uint64_t seed);
/// Adds them, at times that suit `calm`, the report of the scenario as it is.
void draw_trouble(const Search& search, const JobReport& calm, Scenario& scenario);

template <class T>
T one_of(RandomStream& random, std::initializer_list<T> choices) {
  return choices.begin()[random.below(choices.size())];
}

}  // namespace weft
