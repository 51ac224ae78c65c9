// Algorithms, which choose a program to suit a run. docs/algorithms.md is the guide.
//
// An algorithm is a struct of options. It goes wherever a program goes.
//
//   Description describe();                    its name, its options and its kind of output
//   Plan plan(const Request&) const;           the program to run; it may throw InputError
//
// A program of either model may have `describe` too, and these:
//
//   void prepare(Input&);                      on each worker, before the run; it may set fields
//   Summary conclude(const Ending<Program>&) const;   on each worker; it writes the result itself
//   static constexpr bool concludes_without_edges;   true lets the engine free the graph's edges
//   Summary summarize(const Total&) const;     figures beside the usual table
//   std::string describe_total(const Total&) const;   how far the run is from its end, or nothing
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "weft/detail/prepare.hpp"

namespace weft {

/// What the user said of the engine, by the names of the command line. What is empty was left open.
struct Request {
  std::string engine{};
  std::string consistency{};
  std::string scheduler{};
  std::string partition{};
  std::optional<std::uint32_t> pipeline{};
  std::optional<std::uint64_t> iterations{};
  bool delta_cache = false;
  /// Whether a GAS program that can run on any engine would get `sync`.
  bool is_for_sync = true;
  /// With it, `engine` is never empty.
  std::optional<std::uint32_t> staleness{};
};

struct PlanOptions {
  /// These three are taken where the user leaves them open.
  std::string engine{};
  std::string scheduler{};
  std::optional<std::uint32_t> pipeline{};
  /// In place of the user's `iterations`, as the limit of supersteps or sweeps.
  std::optional<std::uint64_t> max_supersteps{};
  /// The program itself stops at the user's `iterations`, on any engine.
  bool counts_iterations = false;
  /// As the program's member of this name. It counts as it is when the plan is made.
  bool needs_supersteps = false;
  /// If set, `check` requires all runs' outputs to be within this share of each other.
  std::optional<double> agreement{};
};

/// A program of either model, and how to run it.
class Plan {
 public:
  template <class Program>
    requires requires { typename Program::Value; }
  Plan([[maybe_unused]] Program program, PlanOptions plan_options = {})
      : options(std::move(plan_options)) {
    if constexpr (detail::is_whole_program<Program>())
      slot_ = detail::hold_program(std::move(program));
    slot_.program.needs_supersteps |= options.needs_supersteps;
  }

  PlanOptions options;

 private:
  friend struct detail::Maker;
  detail::Unprepared slot_;
};

/// An algorithm or a program of any type. Copies share one object, whose fields the options set.
class AnyAlgorithm {
 public:
  template <class Algorithm>
    requires(!std::is_same_v<Algorithm, AnyAlgorithm>)
  AnyAlgorithm([[maybe_unused]] Algorithm algorithm) {
    if constexpr (!detail::is_whole_algorithm<Algorithm>()) {
      return;  // The compilation has stopped; to go on would only add errors.
    } else if constexpr (detail::Plans<Algorithm>) {
      hold(std::move(algorithm),
           [](const Algorithm& own, const Request& request) { return own.plan(request); });
    } else {
      hold(std::move(algorithm), [](const Algorithm& own, const Request&) { return Plan(own); });
    }
  }

  /// With the fields as they are now. Throws InputError for options that cannot work.
  Plan plan(const Request& request) const { return plan_(request); }

  Description description;

 private:
  template <class Algorithm, class PlanOf>
  void hold(Algorithm algorithm, PlanOf plan_of) {
    const auto own = std::make_shared<Algorithm>(std::move(algorithm));
    description = detail::description_of(*own);
    plan_ = [own, plan_of](const Request& request) { return plan_of(*own, request); };
  }

  std::function<Plan(const Request&)> plan_;
};

}  // namespace weft
