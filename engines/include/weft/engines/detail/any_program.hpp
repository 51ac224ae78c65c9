#pragma once

#include <optional>
#include <string>

#include "weft/engines/detail/gas_kernel.hpp"
#include "weft/engines/detail/scope_kernel.hpp"

namespace weft::detail {

/// A program of any type and either model.
struct AnyProgram {
  std::optional<AnyGasProgram> gas;
  /// The program itself, or a GAS program through the adapter.
  AnyScopeProgram scope;

  std::string column;
  bool reads_weights = false;
  bool has_total = false;
  bool has_invariant = false;
  /// It has `done`, which only the sync engine evaluates.
  bool ends_by_total = false;
  /// It cannot converge where neighbours run in the same superstep.
  bool needs_asynchrony = false;
};

}  // namespace weft::detail
