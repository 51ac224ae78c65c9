// Everything that a program of your own needs. docs/programs.md is the guide.
//
// The promised interface is what this file and those that it includes declare, less what is in a
// `detail` folder or namespace, which may change.
#pragma once

// First, so that the message for a mistake in a program lists few headers.
#include "weft/detail/algorithm_mistake.hpp"
#include "weft/engines/gas.hpp"
// The rest.
#include "weft/check_options.hpp"
#include "weft/context.hpp"
#include "weft/core/error.hpp"
#include "weft/engines/protocol.hpp"
#include "weft/engines/scheduler.hpp"
#include "weft/engines/scope.hpp"
#include "weft/plan.hpp"

namespace weft {

namespace detail {

int run_program_command(int argc, const char* const* argv, const AnyAlgorithm& algorithm,
                        const Extensions& extensions);

}  // namespace detail

/// Runs `program` with the options of `weft run`: on threads, on processes or simulated. Returns
/// the exit code. It may fork, so call it before starting any thread. --engine and --scheduler also
/// take the names in `extensions`.
template <class Program>
int main(int argc, const char* const* argv, Program program, const Extensions& extensions = {}) {
  return detail::run_program_command(argc, argv, AnyAlgorithm(std::move(program)), extensions);
}

/// Does what `weft check` does, on all cores, with the program's fields as they are. Throws
/// InputError for options that cannot work.
template <class Program>
CheckResult check(const Program& program, const CheckOptions& options = {}) {
  return detail::check_algorithm(AnyAlgorithm(program), options);
}

}  // namespace weft
