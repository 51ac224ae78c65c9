// Violations in words, with the values that show them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "weft/sim/levels.hpp"
#include "weft/sim/staleness.hpp"

namespace weft::sim {

/// What one update did. It reads as `who (details) did`.
struct WitnessStep {
  std::string who;
  std::string details;
  std::string did;
  /// In a cycle: `ww`, `wr`, `rw` or `time`, and the datum's key, of the arc to the next step.
  std::string arc{};
  std::string key{};

  bool operator==(const WitnessStep&) const = default;
};

struct Witness {
  std::optional<Anomaly> anomaly;
  std::vector<WitnessStep> steps;
  bool is_cycle = false;
  /// The steps of a long cycle that follow those above.
  std::size_t steps_left_out = 0;

  bool operator==(const Witness&) const = default;
};

/// How to speak of a history's updates and versions. This one suits a run; a file has its own.
class Wording {
 public:
  virtual ~Wording() = default;

  /// What an update is called.
  virtual std::string_view noun() const { return "update"; }
  virtual std::uint64_t number(std::uint32_t update) const { return update + std::uint64_t{1}; }
  /// Where and when it ran, if that is known.
  virtual std::string details(const History& history, std::uint32_t update) const;
  /// Such as `read version 3 of x`.
  virtual std::string reading(const History& history, std::uint32_t update, Access read) const;
  virtual std::string writing(const History& history, std::uint32_t update, Access write) const;
  /// What `from` did that puts it before `to`, for a conflict over data.
  virtual std::string reason(const History& history, const Dependency& dependency) const;

  std::string name(std::uint32_t update) const;
};

Witness witness_of(const History& history, std::span<const Dependency> cycle,
                   const Wording& wording = Wording());
/// The amount must not be 0.
Witness witness_of(const History& history, const Staleness& staleness,
                   const Wording& wording = Wording());

/// Such as `a read of a write that was aborted`.
std::string_view meaning_of(Anomaly anomaly);
/// Such as `1 round`.
std::string amount_in_words(std::uint64_t amount, StalenessUnit unit);

/// Where and when it ran, with its round if it has one.
std::string describe(const UpdateRecord& update, bool with_vertex, bool with_times);
/// An indented line for each step.
std::string describe(const Witness& witness);
/// Those lines, under a sentence that says why the level forbids them.
std::string describe(const Witness& witness, Level level, std::string_view noun = "update");
/// Those of a stale read, under a sentence that says how far it is past the bound.
std::string describe(const Witness& witness, const Staleness& staleness, std::uint64_t bound);
/// A line that names and explains the anomaly, if there is one.
std::string describe(std::optional<Anomaly> anomaly);

}  // namespace weft::sim
