#pragma once

#include <optional>
#include <string>

#include "weft/engines/detail/gas_kernel.hpp"
#include "weft/engines/detail/plain_program.hpp"
#include "weft/engines/detail/scope_kernel.hpp"
#include "weft/engines/detail/solver_kernel.hpp"
#include "weft/engines/detail/step_kernel.hpp"

namespace weft::detail {

/// A program of any type and model.
struct AnyProgram {
  std::optional<AnyGasProgram> gas;
  /// The program itself, or a GAS program through the adapter. It has no kernel if the program
  /// needs supersteps.
  AnyScopeProgram scope;
  AnyPlainProgram plain;
  /// Set if the program has a ShardSolver. The graph must outlive the kernel.
  std::function<std::unique_ptr<SolverKernel>(const LocalGraph&)> make_solver;
  bool solves_both_ways = false;
  /// Set for a program of steps, which has neither of the other two forms.
  std::function<std::unique_ptr<StepKernel>(const LocalGraph&)> make_stepper;

  /// Those of its output, without rows.
  ColumnSet columns;
  /// Set if its rows are its edges'. It appends the outputs of these encoded values.
  std::function<void(std::span<const Bytes>, ColumnSet&)> append_edge_outputs;
  bool reads_weights = false;
  bool has_total = false;
  /// Updates a vertex between two totals, off the sync engine; 0 for none during the run.
  double total_every = 0;
  /// Whether updates stop while a total is taken.
  bool consistent_total = true;
  /// It cannot converge where neighbours run in the same superstep.
  bool needs_asynchrony = false;
  bool needs_supersteps = false;
  bool needs_out_weight = false;
  bool needs_undirected = false;
  bool needs_nonnegative_weights = false;
  bool needs_fixed_graph = false;
  bool needs_edges_in_memory = false;
  bool needs_color_steps = false;
};

}  // namespace weft::detail
