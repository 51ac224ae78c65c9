#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "weft/engines/checks.hpp"
#include "weft/engines/extensions.hpp"

namespace weft {

/// An exhaustive search that meets one of these is not complete.
struct SearchBounds {
  std::uint64_t schedules = 1'000'000;
  /// Of one schedule.
  std::uint64_t steps = 1000;
  double seconds = 120;
};

/// The names are those of `weft check`. What is empty takes that command's default.
struct CheckOptions {
  std::string engine{};
  /// With "all", the result is that of the weakest safe model, or else of the strongest.
  std::string consistency{};
  std::vector<std::string> properties{};
  /// Edge lists. Without any, each seed draws a graph that has the vertices 0 and 1.
  std::vector<std::string> inputs{};
  std::uint64_t first_seed = 0;
  std::uint64_t seeds = 100;
  /// They go before the program's `check_limits`.
  CheckLimits limits{};
  /// By default the runs are in child processes, so that a crash or a hang is a violation.
  bool in_process = false;
  /// Unless they are set, each seed draws these two.
  std::string scheduler{};
  std::optional<std::uint32_t> staleness{};
  /// Protocols and schedulers of your own, for `engine` and `scheduler` to name.
  Extensions extensions{};
  /// "random", "pct" or "exhaustive". The last has `bounds` in place of `seeds`.
  std::string search{};
  /// For "pct".
  std::uint32_t depth = 3;
  SearchBounds bounds{};
  /// With 0, each seed draws it, and an exhaustive search has 2.
  std::uint32_t workers = 0;
};

struct CheckResult {
  /// The seeds, or schedules, on which some property failed.
  std::uint64_t violations = 0;
  std::uint64_t updates_checked = 0;
  /// What was checked, and the first violation in words.
  std::string report;
  /// Of what was asked for and never happened.
  std::vector<std::string> warnings{};
  /// An exhaustive search has tried every order.
  bool complete = false;
};

class AnyAlgorithm;

namespace detail {

CheckResult check_algorithm(const AnyAlgorithm& algorithm, const CheckOptions& options);

}  // namespace detail
}  // namespace weft
