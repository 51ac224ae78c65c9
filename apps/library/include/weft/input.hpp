#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "weft/core/factor_model.hpp"
#include "weft/graph_part.hpp"
#include "weft/worker.hpp"

namespace weft {

class Plan;

/// How a program wants its input read. The user's options say the rest.
struct Reading {
  Content content = Content::graph;
  /// Whether an input without weights is bad.
  bool needs_weights = false;
  bool needs_nonnegative_weights = false;
  /// Whether to read times where the files have them. Each weight is then a TimedRating.
  bool times = false;
  /// Files whose names end so, before any `.gz` or `.zst`, are passed over.
  std::vector<std::string> skipped_endings{};
  /// What plain text leaves out, in place of common English words.
  std::optional<std::vector<std::string>> stop_words{};
  /// If not empty, a table that Weft wrote, to read in place of the user's input.
  std::string table{};
  /// For the disk engine's budget: what the program holds on the heap for each vertex, for each
  /// edge that is in memory, and once.
  std::uint64_t bytes_per_vertex = 0;
  std::uint64_t bytes_per_edge = 0;
  std::uint64_t other_bytes = 0;
  /// Whether `table` is a user's file instead, to read with weights and by the user's options.
  bool table_is_like_input = false;
};

/// One worker's share of a directed graph that a program makes. Repeated edges are kept.
struct MadeGraph {
  /// Sources and targets by turns, and a weight for each edge.
  std::vector<std::uint64_t> ends{};
  std::vector<double> weights{};
  /// Vertices that may have no edge.
  std::vector<std::uint64_t> vertices{};
  /// Whether sources have even ids and targets odd ones, as `on_side` gives them.
  bool two_sided = false;
  /// If set, the worker of each of `vertices`, which must then list every vertex on some worker.
  /// It takes the place of an edge cut.
  std::function<std::uint32_t(std::uint64_t)> worker_of{};
  /// What it was made from, for the summary. The same on every worker.
  std::uint64_t files = 0;
  std::uint64_t bytes = 0;
  std::string format{};
  /// Whether it takes the place of the graph that `load` gave, some of whose ids it has. It then
  /// keeps that graph's names and what the summary says of its files. It has no columns.
  bool replaces_loaded = false;
};

/// A run's input, as a program's `prepare` sees it on one worker. Whatever is wrong with the input
/// is an InputError. Only Weft implements it.
class Input {
 public:
  virtual ~Input() = default;

  virtual const Worker& worker() const = 0;
  /// The files that the user named. There are none if the graph is in memory.
  virtual const std::vector<std::string>& paths() const = 0;
  /// Whether the one path holds a small graph that `check` drew, or that a scenario lists.
  virtual bool is_drawn() const = 0;
  /// Says what share of its input this worker has read.
  virtual void report(double share) const = 0;

  /// Collective. These give the run its graph; call one of them, once, unless a graph
  /// `replaces_loaded`. If `prepare` calls neither, the graph is loaded as for any program.
  virtual const GraphPart& load(const Reading& reading) = 0;
  virtual const GraphPart& build(const MadeGraph& made) = 0;
  /// Runs this program in place of the one that is preparing, whose engine it must suit. It is not
  /// prepared itself. All workers must choose alike.
  virtual void run_instead(Plan plan) = 0;

  /// Collective. Reads a table beside the input: by the user's options if it `is_like_input`, and
  /// else by detection. It has weights unless its content is `labels`.
  virtual Pairs read_pairs(const std::string& path, const Reading& reading, bool is_like_input) = 0;
  /// Collective. The input's files that are not empty, and whose names end so before any `.gz` or
  /// `.zst`.
  virtual std::vector<std::string> files_ending_in(const std::string& ending) = 0;
  /// Collective. Throws InputError unless these tables of a folder that a program wrote still have
  /// the counts and checksums that they were written with.
  virtual void verify_tables(const std::string& folder, const std::vector<std::string>& names) = 0;
  /// A file in the format of the UAI inference competitions, and its evidence.
  virtual FactorModel read_uai(const std::string& path) = 0;
  virtual Evidence read_evidence(const std::string& path, const FactorModel& model) = 0;
};

}  // namespace weft
