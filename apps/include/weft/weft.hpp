// Everything that a program of your own needs. docs/programs.md is the guide.
//
// The promised interface is what this file, weft/options.hpp, weft/engines/gas.hpp and
// weft/core/error.hpp declare. What is in a `detail` folder or namespace may change.
#pragma once

#include <functional>
#include <vector>

#include "weft/core/error.hpp"
#include "weft/engines/detail/bound_gas.hpp"
#include "weft/engines/gas.hpp"
#include "weft/options.hpp"

namespace weft {

namespace detail {

int run_program_command(int argc, const char* const* argv, const std::vector<Option>& options,
                        const std::function<AnyGasProgram(std::span<const std::uint64_t>)>& bind);

template <class Program>
std::vector<Option> options_of([[maybe_unused]] Program& program) {
  std::vector<Option> declared;
  if constexpr (requires { &Program::options; }) {
    Options options(declared);
    program.options(options);
  }
  return declared;
}

}  // namespace detail

/// Runs `program` with the options of `weft run`: on threads, on processes or simulated. Returns
/// the exit code. It may fork, so call it before starting any thread.
template <class Program>
int main([[maybe_unused]] int argc, [[maybe_unused]] const char* const* argv,
         [[maybe_unused]] Program program) {
  detail::explain<detail::first_mistake<Program>()>();
  if constexpr (GasProgram<Program>) {
    const auto bind = [&](std::span<const std::uint64_t> vertex_ids) {
      Program copy = program;
      detail::set_vertex_options(detail::options_of(copy), vertex_ids);
      return detail::bind_gas(copy);
    };
    return detail::run_program_command(argc, argv, detail::options_of(program), bind);
  }
  return 2;
}

}  // namespace weft
