// Runs whole jobs in the simulator, from text to table, as `weft run --sim` does.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <ostream>
#include <string>
#include <vector>

#include "weft/algorithms.hpp"
#include "weft/apps/job.hpp"
#include "weft/sim/simulate.hpp"

namespace weft::testing {

/// Those that run any GAS program.
inline constexpr std::array engines_in_memory{"sync", "async", "async-serializable", "chromatic",
                                              "locking"};

struct TestEdge {
  std::string source;
  std::string target;
  int weight = 1;
};

/// Everything about a run that must not change its answer.
struct Setup {
  std::uint32_t workers = 1;
  unsigned threads = 1;
  std::uint64_t seed = 0;
  Cut cut = Cut::grid;
  std::string profile = "cc1.4xlarge";
  EngineRequest engine;
  /// Takes the place of `cut` on the engines that need an edge cut.
  Cut edge_cut = Cut::hash;
  CutLimits limits;
  /// For the disk engine.
  std::uint64_t most_arcs = UINT64_MAX;
};

struct TestGraph {
  std::vector<TestEdge> edges;
  bool directed = true;
  bool keep_duplicates = false;
  bool keep_self_loops = false;
};

std::ostream& operator<<(std::ostream& out, const Setup& setup);
std::ostream& operator<<(std::ostream& out, const TestGraph& graph);

sim::Cluster cluster_of(const Setup& setup);
std::string text_of_graph(const TestGraph& graph);
/// To read that text, with its weights, from the file `graph`.
LoadOptions options_for(const Setup& setup, const TestGraph& graph);

using Files = std::map<std::string, std::string>;

struct Outcome {
  JobReport report;
  sim::Trace trace;
  /// The output, whole, and as its rows. A value that is a vertex is its place among `ids`.
  std::string table;
  std::vector<std::string> ids;
  std::map<std::string, double> values;
};

/// The files that the job writes stay in `storage`.
Outcome run_in(sim::FileSystem& storage, const Setup& setup, Job job);
/// Reads all of `files` unless the job names its inputs.
Outcome run_on_files(const Setup& setup, const Files& files, Job job);
Outcome run_on_graph(const Setup& setup, const TestGraph& graph, const Plan& plan);

/// Calls `visit` on each worker with its shard of the graph.
void for_each_shard(const Setup& setup, const TestGraph& graph,
                    const std::function<void(Messenger&, const Shard&)>& visit);

/// Of a Kronecker graph, with small weights.
TestGraph kronecker(unsigned scale, unsigned edge_factor, bool directed);
/// The same of an undirected road graph.
TestGraph road(unsigned side);

std::string gzipped(const std::string& text);

}  // namespace weft::testing
