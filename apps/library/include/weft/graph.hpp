// A graph that is loaded once and serves many runs. docs/library.md is the guide.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>

#include "weft/engines/extensions.hpp"
#include "weft/plan.hpp"
#include "weft/table.hpp"

namespace weft {

namespace detail {
struct GraphState;
}  // namespace detail

/// How far a run has come on this process's worker, or on the first simulated one.
struct RunProgress {
  /// In words, of which the first names the phase.
  std::string text;
  /// Of the phase, or 0 if that is not known.
  double share = 0;
  std::uint64_t iterations = 0;
  std::uint64_t updates = 0;
};

/// The names are those of `weft run`. What is empty is left to the program.
struct RunOptions {
  std::string engine{};
  std::string consistency{};
  std::string scheduler{};
  std::string partition{};
  std::optional<std::uint32_t> pipeline{};
  std::optional<std::uint64_t> iterations{};
  bool delta_cache = false;
  /// For this run, edges lead both ways.
  bool undirected = false;
  /// Called now and then, on the thread that called `run`. What it throws ends the run, and comes
  /// out of `run`. It must not use the context.
  std::function<void(const RunProgress&)> on_progress{};
  /// Once a stop is requested, the run ends and throws Cancelled.
  std::stop_token stop{};
  std::optional<std::uint32_t> staleness{};
  /// Protocols and schedulers of your own, for `engine` and `scheduler` to name.
  Extensions extensions{};
};

/// Conditions as for `--where`. An empty one keeps all.
struct GraphFilter {
  /// It may name `vertex` and the columns of vertices.
  std::string vertices{};
  /// It may name `source`, `target`, `weight` and the columns of edges.
  std::string edges{};
};

/// A loaded graph, with named columns on its vertices and edges. It keeps its context alive. After
/// an InputError or Cancelled it is as it was. In a cluster, every process makes the same calls in
/// the same order, and each table holds the rows of one process.
class Graph {
 public:
  Graph(Graph&&) noexcept;
  Graph& operator=(Graph&&) noexcept;
  ~Graph();

  /// Takes an algorithm or a program. The result has the column `vertex`, ascending, and then the
  /// program's, unless the program writes other rows. All such results of a graph line up.
  Table run(const AnyAlgorithm& algorithm, const RunOptions& options = {}) &;
  /// The same in less memory. It uses the graph up, even if it then fails.
  Table run(const AnyAlgorithm& algorithm, const RunOptions& options = {}) &&;

  /// `vertex`, and the columns of vertices.
  Table vertices() const;
  /// `source`, `target`, any `weight`, and the columns of edges. Repeats and loops are there.
  Table edges() const;
  /// Takes a table with the column `vertex`, such as a result. Its other columns replace any of the
  /// same names. A vertex without a row has no value in them.
  void add_columns(const Table& table);
  /// The same for edges, by the columns `source` and `target`; repeats take the first such row. A
  /// table without those, or with those of `edges()`, goes row by row with `edges()`, which is the
  /// order of the graph's arrays. A column `weight` replaces the weights.
  void add_edge_columns(const Table& table);
  /// The vertices that pass, and the edges between them that pass, with their columns.
  Graph subgraph(const GraphFilter& filter) const;

  /// Between runs, the graph keeps what they have laid out, within this many bytes for each
  /// process. At first that is half of the host's memory.
  void set_budget(std::uint64_t bytes);
  std::uint64_t kept_bytes() const;

 private:
  friend class Context;
  explicit Graph(std::unique_ptr<detail::GraphState> state);
  detail::GraphState& state() const;

  std::unique_ptr<detail::GraphState> state_;
};

}  // namespace weft
