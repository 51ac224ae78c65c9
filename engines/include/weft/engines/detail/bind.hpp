#pragma once

#include "weft/engines/detail/any_program.hpp"
#include "weft/engines/detail/bound_gas.hpp"
#include "weft/engines/detail/bound_plain.hpp"
#include "weft/engines/detail/bound_scope.hpp"
#include "weft/engines/detail/bound_solver.hpp"
#include "weft/engines/detail/gas_adapter.hpp"
#include "weft/engines/detail/whole_program.hpp"

namespace weft::detail {

/// The output and the needs, which all models have.
template <class Program>
void bind_common_members(const Program& program, AnyProgram& any) {
  if constexpr (HasEdgeOutput<Program>) {
    const auto row_of = [program](const Bytes& edge) {
      return program.output_edge(decode<typename Program::EdgeValue>(edge));
    };
    any.columns = columns_for<decltype(row_of({}))>(program);
    any.append_edge_outputs = [row_of](std::span<const Bytes> edges, ColumnSet& columns) {
      append_outputs(columns, edges, row_of);
    };
  } else {
    any.columns =
        columns_for<decltype(output_of(program, some<typename Program::Value>(), nullptr))>(
            program);
  }
  any.has_total = HasTotal<Program>;
  if (any.has_total) any.total_every = total_every_of(program);
  if constexpr (requires { program.consistent_total; })
    any.consistent_total = program.consistent_total;
  if constexpr (requires { Program::needs_asynchrony; })
    any.needs_asynchrony = Program::needs_asynchrony;
  any.needs_out_weight = requires { requires Program::needs_out_weight; };
  any.reads_weights |= any.needs_out_weight || ReadsEdgeColumns<Program>;
  any.needs_undirected =
      requires { requires std::bool_constant<Program::needs_undirected>::value; };
  any.needs_nonnegative_weights =
      requires { requires std::bool_constant<Program::needs_nonnegative_weights>::value; };
  any.needs_fixed_graph = requires { requires Program::needs_fixed_graph; };
  any.needs_edges_in_memory = requires { requires Program::needs_edges_in_memory; };
  any.needs_color_steps = requires { requires Program::needs_color_steps; };
}

template <class Program>
AnyProgram bind_program(const Program& program) {
  AnyProgram any;
  any.plain = bind_plain<Program, !HasUpdates<Program>>(program);
  if constexpr (HasUpdates<Program>) {
    any.scope = bind_scope(program);
    any.reads_weights = any.scope.has_edge_data || any.scope.reads_weights;
  } else {
    any.gas = bind_gas(program);
    if constexpr (!NeedsSupersteps<Program>)
      any.scope = bind_scope(GasAdapter<Program>{{}, {}, program});
    if constexpr (HasShardSolver<Program>) {
      any.make_solver = [program](const LocalGraph& graph) {
        return std::make_unique<BoundSolver<Program>>(program, graph);
      };
      any.solves_both_ways = requires { requires Program::ShardSolver::both_ways; };
    }
    any.needs_supersteps = NeedsSupersteps<Program>;
    any.reads_weights = ReadsWeights<Program>;
  }
  bind_common_members(program, any);
  return any;
}

}  // namespace weft::detail
