#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "weft/engines/detail/gas_kernel.hpp"
#include "weft/options.hpp"

namespace weft {

/// A program, ready to run.
struct Bound {
  detail::AnyGasProgram program;
  std::optional<std::uint64_t> max_supersteps;
  /// If the program has VertexOptions: the program again, given their ids.
  std::function<detail::AnyGasProgram(std::span<const std::uint64_t>)> with_vertices;
};

/// A program as the command line offers it.
struct Toolkit {
  std::string name;
  std::string summary;
  /// Their fields live as long as `bind` does.
  std::vector<detail::Option> options;
  /// Called once the options are set, with the value of --iterations. May throw InputError.
  std::function<Bound(std::optional<std::uint64_t>)> bind;
};

Toolkit pagerank_toolkit();

/// The `weft` command. Returns its exit code.
int weft_command(int argc, const char* const* argv, const std::vector<Toolkit>& toolkits);

}  // namespace weft
