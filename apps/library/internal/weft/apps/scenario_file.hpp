// The TOML file of a scenario, or of a recorded job. Its settings are the command line's flags, so
// one grammar reads both. docs/replay.md gives the format.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "weft/apps/scenario.hpp"

namespace weft {

/// The second added [order]. A file without that is still written in the first.
inline constexpr std::int64_t scenario_version = 2;

/// How the run went when the file was saved.
struct Expectation {
  std::optional<Property> violation;
  std::optional<std::uint64_t> trace_hash;
};

struct ScenarioFile {
  struct Setting {
    std::string key;
    /// As the command line would have it.
    std::vector<std::string> words;
    std::uint32_t line = 0;
  };

  std::string path;
  std::string program;
  std::uint32_t program_line = 0;
  std::vector<Setting> settings;
  std::vector<std::string> inputs;
  InlineGraph graph;
  std::optional<sim::Profile> profile;
  std::optional<Expectation> expected;
  sim::Order order;
};

/// Throws InputError with the file and the line.
ScenarioFile read_scenario_file(Storage& storage, const std::string& path);

/// Without an expectation, it describes a real job, with the paths of its outputs and snapshots.
std::string spell_scenario(const Scenario& scenario, const std::optional<Expectation>& expected);

}  // namespace weft
