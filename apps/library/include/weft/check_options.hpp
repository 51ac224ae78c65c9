#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "weft/engines/checks.hpp"
#include "weft/engines/extensions.hpp"

namespace weft {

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
};

struct CheckResult {
  /// The seeds on which some property failed.
  std::uint64_t violations = 0;
  std::uint64_t updates_checked = 0;
  /// What was checked, and the first violation in words.
  std::string report;
  /// Of what was asked for and never happened.
  std::vector<std::string> warnings{};
};

class AnyAlgorithm;

namespace detail {

CheckResult check_algorithm(const AnyAlgorithm& algorithm, const CheckOptions& options);

}  // namespace detail
}  // namespace weft
