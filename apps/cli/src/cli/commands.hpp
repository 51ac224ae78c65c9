// What the commands do once their arguments are parsed. They return the exit code, or throw.
#pragma once

#include <functional>
#include <string>

#include "cli/settings.hpp"
#include "weft/apps/choice.hpp"
#include "weft/apps/scenario_file.hpp"
#include "weft/core/generate.hpp"

namespace weft {

inline constexpr int exit_violated = 1;
inline constexpr int exit_bad_input = 2;
inline constexpr int exit_job_failed = 3;

/// `weft run`, or `weft info` if the job has no program.
int run_command(const Settings& settings, Job job);

/// `weft check PROGRAM`.
int check_command(const Settings& settings, const AnyAlgorithm& algorithm);
/// Runs the search, and writes and prints what the settings ask for.
int search_command(const Settings& settings, Search search);

/// What `weft replay` was pointed at. The settings are the file's, but for those that flags
/// changed.
struct Replay {
  ScenarioFile file;
  /// The folder, if it is a recording; and where that job wrote its output and its history.
  std::string recording{};
  std::string recorded_output{};
  std::string recorded_history{};
  bool is_changed = false;
};

int replay_command(const Settings& settings, const AnyAlgorithm& algorithm, const Replay& replay);

/// `weft snapshots`.
int list_snapshots_command(const Settings& settings);

/// `weft partition`.
int partition_command(const Settings& settings);

/// `weft convert`.
int convert_command(const Settings& settings);

/// `weft generate`.
int generate_command(const Settings& settings, const std::function<TableGenerator(Random)>& make);

}  // namespace weft
