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
  /// Whether a GAS program that can run anywhere would get the sync engine.
  bool is_for_sync() const { return kind ? kind == EngineKind::sync : !is_for_scopes(); }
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
  /// If not empty, vertices with the same output form a group. The `result` then has the number of
  /// groups under this key, and the size of the `largest`.
  std::string groups;
  /// Whether a weight that is negative or NaN is bad input.
  bool refuses_negative_weights = false;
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
Toolkit bfs_toolkit();
Toolkit sssp_toolkit();
Toolkit components_toolkit();
Toolkit strong_components_toolkit();
Toolkit triangles_toolkit();
Toolkit clustering_toolkit();
Toolkit label_propagation_toolkit();
Toolkit kcore_toolkit();
Toolkit diameter_toolkit();
Toolkit color_toolkit();

/// What the `weft` command offers.
std::vector<Toolkit> all_toolkits();

/// The `weft` command. Returns its exit code.
int weft_command(int argc, const char* const* argv, const std::vector<Toolkit>& toolkits);

}  // namespace weft
