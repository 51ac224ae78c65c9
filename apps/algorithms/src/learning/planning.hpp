// What the plans of the learning algorithms share.
#pragma once

#include <string>

#include "learning/turns.hpp"
#include "require_within.hpp"
#include "weft/plan.hpp"

namespace weft::algorithms {

/// For a program of update functions that stops at --iterations by itself.
template <class Program>
PlanOptions iterative(const Request& request, const std::string& usual_engine = "chromatic") {
  PlanOptions options{.engine = request.engine, .counts_iterations = true};
  if (options.engine.empty())
    options.engine = !request.scheduler.empty() || request.pipeline ? "locking" : usual_engine;
  constexpr bool has_colors = requires { &Program::color; };
  if (has_colors && options.engine == "chromatic" && request.consistency == "full") {
    throw InputError(
        "this program's two colours give edge consistency; for full, use --engine locking");
  }
  return options;
}

/// Whether workers may run some rounds apart. A program that tolerates that need not wait.
inline bool bounds_staleness(const PlanOptions& options) { return options.engine == "bounded"; }

/// --iterations or `usual`, on the engine of `options`.
Turns turns_for(const PlanOptions& options, const Request& request, std::uint32_t usual);

}  // namespace weft::algorithms
