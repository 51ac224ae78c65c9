#pragma once

#include "weft/engines/detail/any_program.hpp"
#include "weft/engines/detail/bound_gas.hpp"
#include "weft/engines/detail/bound_scope.hpp"
#include "weft/engines/detail/gas_adapter.hpp"

namespace weft::detail {

/// Stops the compilation with one sentence if `Program` fits neither model.
template <class Program>
consteval bool is_whole_program() {
  if constexpr (HasUpdates<Program>) {
    return is_whole_scope_program<Program>();
  } else {
    explain<first_mistake<Program>()>();
    return GasProgram<Program>;
  }
}

template <class Program>
AnyProgram bind_program(const Program& program) {
  AnyProgram any;
  if constexpr (HasUpdates<Program>) {
    any.scope = bind_scope(program);
  } else {
    any.gas = bind_gas(program);
    any.scope = bind_scope(GasAdapter<Program>{{}, {}, program});
  }
  any.column = "value";
  if constexpr (requires { program.column; }) any.column = program.column;
  any.reads_weights = any.scope.has_edge_data;
  any.has_total = HasTotal<Program>;
  any.has_invariant = requires { &Program::holds; };
  any.ends_by_total = HasDone<Program>;
  if constexpr (requires { Program::needs_asynchrony; })
    any.needs_asynchrony = Program::needs_asynchrony;
  return any;
}

}  // namespace weft::detail
