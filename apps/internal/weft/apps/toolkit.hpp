#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "weft/core/load.hpp"
#include "weft/engines/engine.hpp"
#include "weft/options.hpp"

namespace weft {

/// What the user said about the engine. What is unset is left to the program.
struct EngineRequest {
  std::optional<EngineKind> kind;
  std::optional<Consistency> consistency;
  std::optional<Schedule> schedule;
  std::optional<std::uint32_t> pipeline;
  std::optional<Cut> cut;
  std::optional<std::uint64_t> iterations;
  bool history = false;
  bool delta_cache = false;

  /// Whether it asks for something that rules out the sync engine as the default.
  bool is_for_scopes() const {
    return consistency || schedule || pipeline || history || (cut && is_edge_cut(*cut));
  }
};

/// A program, ready to run.
struct Bound {
  detail::AnyProgram program;
  std::optional<std::uint64_t> max_supersteps;
  /// If the program has VertexOptions: the program again, given their ids.
  std::function<detail::AnyProgram(std::span<const std::uint64_t>)> with_vertices;
  bool ignores_direction = false;
  /// If set, every run that converges has outputs within this share of any other's.
  std::optional<double> spread;
  /// If set, it turns the aggregator's last result into the `result` of --stats.
  std::function<std::map<std::string, std::uint64_t>(ByteView)> summarize;
};

/// A program as the command line offers it.
struct Toolkit {
  std::string name;
  std::string summary;
  /// Their fields live as long as `bind` does.
  std::vector<detail::Option> options;
  /// Called once the options are set. May throw InputError.
  std::function<Bound(const EngineRequest&)> bind;
};

Toolkit pagerank_toolkit();
Toolkit color_toolkit();

/// The `weft` command. Returns its exit code.
int weft_command(int argc, const char* const* argv, const std::vector<Toolkit>& toolkits);

}  // namespace weft
