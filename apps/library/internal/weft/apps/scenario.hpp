// One simulated run, whole. docs/replay.md describes the file that stores it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "weft/apps/job.hpp"
#include "weft/core/spellings.hpp"
#include "weft/net/isolation.hpp"
#include "weft/sim/simulate.hpp"

namespace weft {

enum class SnapshotMode : std::uint8_t { sync, async };
enum class Property : std::uint8_t {
  serializable,
  terminates,
  result,
  snapshot,
  laws,
  read_committed,
  snapshot_isolation,
  strict_serializable,
  staleness
};
inline constexpr Spellings<Property, 9> property_names{
    "--property",
    {"serializable", "terminates", "result", "snapshot", "laws", "read-committed",
     "snapshot-isolation", "strict-serializable", "staleness"}};
/// Whether a history alone can violate it.
constexpr bool is_of_history(Property property) {
  return property == Property::serializable ||
         (property >= Property::read_committed && property <= Property::staleness);
}
/// A T for each property, by its number.
template <class T>
using PerProperty = std::array<T, property_names.names.size()>;
inline constexpr Spellings<Format, format_spellings.size()> format_names{"--format",
                                                                         format_spellings};
inline constexpr Spellings<Merge, merge_spellings.size()> merge_names{"--merge", merge_spellings};
inline constexpr Spellings<SnapshotMode, 2> snapshot_mode_names{"--snapshot-mode",
                                                                {"sync", "async"}};

/// A graph as the user would spell it.
struct InlineGraph {
  struct Edge {
    std::string source;
    std::string target;
    double weight = 1;
  };
  std::vector<Edge> edges;
  /// For `Cut::file`: vertices, each with its part.
  std::vector<std::pair<std::string, std::uint32_t>> parts;

  /// Each once, in the order of their first edges.
  std::vector<std::string> vertices() const;
};

struct Scenario {
  sim::Cluster cluster;
  /// It takes snapshots, in the simulator's memory, if `snapshots.every` is set.
  Job job;
  /// If it has edges, it stands in place of the job's input.
  InlineGraph graph;
  /// With none, it records no history.
  std::vector<Property> properties;
  /// What the user set. It goes before the program's own.
  CheckLimits limits{};
  /// Whether a run that is merely long is given up.
  bool is_optional = false;
  /// Whether its graph has ids, weights or a size that the program may refuse as bad input.
  bool is_unusual = false;
  /// If set, it shows another process that the run and the oracles are getting on.
  net::Pulse* pulse = nullptr;
  /// If set, told of each property before that is judged.
  std::function<void(Property)> on_judging{};

  void beat() const {
    if (pulse != nullptr) pulse->beat();
  }

  /// Throws InvariantError if the job has no program.
  const Plan& plan() const;
  const detail::AnyProgram& program() const { return program_of(plan()); }
  /// Whether its engine and consistency promise a serial order.
  bool is_serializable() const;
  CheckLimits limits_in_force() const;
  /// The graph's size, the engine, the cluster and the faults.
  std::string describe() const;
};

/// How a property failed. A scenario shrinks only to one that fails in the same way.
enum class Symptom : std::uint8_t {
  other,
  holds,
  invariant,
  reference,
  exception,
  crash,
  hang,
  livelock
};

/// Such a run leaves no record.
inline bool ends_its_process(Symptom symptom) {
  return symptom == Symptom::crash || symptom == Symptom::hang;
}

/// Such a run takes seconds to show that it does not end.
inline bool is_endless(Symptom symptom) {
  return symptom == Symptom::livelock || symptom == Symptom::hang;
}

struct Violation {
  Property property{};
  /// What happened, in lines.
  std::string account;
  Scenario scenario;
  Symptom symptom = Symptom::other;
};

}  // namespace weft
