// Searches simulated runs for a violated property. docs/checking.md describes the oracles.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "weft/apps/choice.hpp"
#include "weft/apps/scenario.hpp"
#include "weft/check_options.hpp"

namespace weft {

/// How the order of a run's events comes about. docs/search.md describes each.
enum class SearchKind : std::uint8_t { random, pct, exhaustive };
inline constexpr Spellings<SearchKind, 3> search_names{"--search", {"random", "pct", "exhaustive"}};
inline constexpr std::uint64_t max_searched_steps = 1'000'000;

/// What is unset is drawn anew from each seed.
struct Search {
  Plan plan;
  EngineRequest engine;
  /// Without paths, each seed draws a graph too.
  LoadOptions load;
  std::vector<NamedVertex> vertices;
  std::optional<std::uint32_t> workers;
  std::optional<sim::Profile> profile;
  std::optional<std::vector<Fault>> faults;
  std::optional<Duration> failure_timeout;
  /// With either, or with the property `snapshot`, every seed takes snapshots and has a crash.
  std::optional<Duration> snapshot_every;
  std::optional<SnapshotMode> snapshot_mode;
  Invocation invocation;
  Description description;
  std::vector<std::string> side_files;

  /// Empty for all that the engine and the consistency promise.
  std::vector<Property> properties;
  std::uint64_t first_seed = 0;
  std::uint64_t seeds = 100;
  CheckLimits limits;
  bool shrinks = true;
  /// If false, each run is in a child process, and a crash or a hang is a violation.
  bool in_process = true;
  /// On the host. They do not change the findings.
  unsigned threads = 1;
  std::function<void(const std::string&)> on_progress;
  /// If set, it is judged and counted too, but a run that violates only this is no violation.
  std::optional<Property> observed;
  /// If set, it is judged beside those that are promised.
  std::optional<Property> unpromised;
  /// If set, every seed runs this one, and nothing is drawn.
  std::optional<Scenario> fixed;

  SearchKind kind = SearchKind::random;
  std::uint32_t depth = CheckOptions().depth;
  SearchBounds bounds{};
};

/// How far an exhaustive search got.
struct Coverage {
  bool is_complete = false;
  /// What was the same in all its schedules.
  std::string setting;
};

struct Findings {
  std::vector<Property> properties;
  /// The runs; in an exhaustive search, each is a schedule.
  std::uint64_t seeds = 0;
  std::uint64_t updates_checked = 0;
  /// Of those, the ones that were not judged: the program refused the graph, or was slow on it.
  std::uint64_t refused = 0;
  std::uint64_t too_slow = 0;
  /// The runs that could have violated each property, and those that did.
  PerProperty<std::uint64_t> exercised{};
  PerProperty<std::uint64_t> violated{};
  /// The seeds that violated something, and the first of them.
  std::uint64_t violations = 0;
  std::optional<Violation> first;
  /// The smallest scenario found that violates the same property.
  std::optional<Violation> shrunk;
  /// Of the smaller of those, with its graph and values.
  std::string account;
  /// It ended at a livelock or a hang, since each more would take seconds.
  bool was_cut_short = false;
  /// Summed over all runs.
  EngineResult counts;
  std::uint64_t faults = 0;
  std::uint64_t faults_struck = 0;
  std::uint64_t snapshots = 0;
  std::uint64_t recoveries = 0;
  /// The runs whose last recovery went on from a snapshot.
  std::uint64_t restores = 0;
  /// Of the largest child process.
  std::uint64_t peak_memory_bytes = 0;
  /// Of what was asked for and never happened.
  std::vector<std::string> warnings;
  /// With the run that had it; 0 if none did.
  std::uint64_t runs_to_first_violation = 0;
  std::optional<Coverage> coverage{};
};

/// Throws InputError for options that cannot work.
Search search_for(const AnyAlgorithm& algorithm, const EngineRequest& request);

/// Those that are asked for, or else all that are promised. Throws InputError for one that cannot
/// be judged.
std::vector<Property> properties_of(const Plan& plan, const Choice& choice,
                                    const std::vector<Property>& asked);

struct Trial {
  JobReport report;
  std::optional<Violation> violation;
};

/// Runs it, and judges its properties.
Trial try_scenario(const Scenario& scenario);

/// Throws InputError if the search cannot be made.
Findings run_search(const Search& search);

/// What the search ran for its first seed.
Scenario first_scenario(const Search& search, const Findings& findings);

/// A sentence on what was checked, then the first violation in words.
std::string describe(const Findings& findings);

/// In place of a model's name.
inline constexpr std::string_view every_model = "all";

/// The same search under one consistency model.
struct ModelFindings {
  Consistency model{};
  Search search;
  Findings findings{};

  /// It had no violation, and nor had a stronger model, whose runs it could have had too.
  bool is_safe = false;
};

/// For each model under which the engine runs the program, weakest first. One that is not
/// serializable is safe only if the program says what is right. `search_under` gives the search for
/// each.
std::vector<ModelFindings> search_models(FunctionRef<Search(Consistency)> search_under);
/// The weakest that is safe, or else the strongest that ran.
const ModelFindings& deciding_model(const std::vector<ModelFindings>& models);
/// Null if all are safe.
const ModelFindings* strongest_unsafe(const std::vector<ModelFindings>& models);
/// A table of models against properties, and the weakest that is safe.
std::string describe(const std::vector<ModelFindings>& models);

}  // namespace weft
