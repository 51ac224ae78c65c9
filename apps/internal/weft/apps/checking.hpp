// Searches simulated runs for a violated property. docs/checking.md describes the oracles.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "weft/apps/choice.hpp"
#include "weft/apps/job.hpp"
#include "weft/sim/profile.hpp"

namespace weft {

enum class Property : std::uint8_t { serializable, terminates, result };
inline constexpr Spellings<Property, 3> property_names{"--property",
                                                       {"serializable", "terminates", "result"}};

/// What is unset is drawn anew from each seed.
struct Search {
  Bound bound;
  EngineRequest engine;
  /// Without paths, each seed draws a graph too.
  LoadOptions load;
  std::vector<NamedVertex> vertices;
  std::optional<std::uint32_t> workers;
  std::optional<sim::Profile> profile;

  /// Empty for all that the engine and the consistency promise.
  std::vector<Property> properties;
  std::uint64_t first_seed = 0;
  std::uint64_t seeds = 100;
  /// On the host. They do not change the findings.
  unsigned threads = 1;
  std::function<void(const std::string&)> on_progress;
};

struct Violation {
  std::uint64_t seed = 0;
  Property property{};
  /// What happened, in lines.
  std::string account;
  /// The graph's size and the cluster.
  std::string scenario;
};

struct Findings {
  std::vector<Property> properties;
  std::uint64_t seeds = 0;
  std::uint64_t updates_checked = 0;
  /// The seeds that violated something, and the first of them.
  std::uint64_t violations = 0;
  std::optional<Violation> first;
  /// Summed over all runs.
  EngineResult counts;
};

/// Throws InputError if the search cannot be made.
Findings run_search(const Search& search);

/// A sentence on what was checked, then the first violation in words.
std::string describe(const Findings& findings);

}  // namespace weft
