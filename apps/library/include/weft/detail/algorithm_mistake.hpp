// The ways in which the members for before and after a run can be wrong, and the sentence for each.
#pragma once

#include <cstdint>

namespace weft::detail {

enum class AlgorithmMistake : std::uint8_t {
  none,
  options,
  describe,
  plan,
  prepare,
  conclude,
  summarize,
  describe_total,
  program_member,
  step,
  beside_step
};

/// Stops the compilation with one sentence, unless the mistake is none.
template <AlgorithmMistake found>
constexpr void explain() {
  using enum AlgorithmMistake;
  static_assert(found != options, "weft: expected a public `void options(weft::Options&)`");
  static_assert(found != describe, "weft: expected `weft::Description describe()`");
  static_assert(found != plan,
                "weft: expected a public `weft::Plan plan(const weft::Request&) const`");
  static_assert(found != prepare, "weft: expected a public `void prepare(weft::Input&)`");
  static_assert(
      found != conclude,
      "weft: expected a public `weft::Summary conclude(const weft::Ending<Program>&) const`");
  static_assert(found != summarize,
                "weft: expected a public `weft::Summary summarize(const Total&) const`, beside "
                "`using Total`");
  static_assert(found != describe_total,
                "weft: expected a public `std::string describe_total(const Total&) const`, beside "
                "`using Total`");
  static_assert(found != program_member,
                "weft: `prepare`, `conclude`, `summarize`, `describe_total` and `holds` belong to "
                "the program that `plan` returns");
  static_assert(found != step, "weft: expected `bool step(weft::Step<Program>&) const`");
  static_assert(found != beside_step,
                "weft: `map`, `combine`, `starts_active`, `holds`, `output_edge` and columns of "
                "edges do nothing beside `step`");
}

}  // namespace weft::detail
