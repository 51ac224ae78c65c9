// What the centralities share that multiply by the adjacency matrix until they converge.
#pragma once

#include <fmt/core.h>

#include <array>
#include <string_view>

#include "weft/plan.hpp"
#include "weft/steps.hpp"

namespace weft::algorithms::centrality {

/// The sum of `values`, which must be finite, over the far ends of a row, each times its weight. It
/// takes four at a time and pads the last four, so the short rows of a road map need no branch.
[[gnu::always_inline]] inline double row_product(std::span<const LocalId> row,
                                                 const RowWeights& weights, bool weighted,
                                                 const Array<double>& values) {
  static constexpr std::array<double, 6> ones_then_zeros{1, 1, 1, 0, 0, 0};
  if (row.empty()) return 0;
  const auto add_up = [&](const auto& term) {
    const std::size_t last = row.size() - 1;
    std::array<double, 4> sums{};
    std::size_t i = 0;
    for (; i + 4 <= last; i += 4) {
      for (std::size_t k = 0; k < 4; ++k) sums[k] += term(i + k);
    }
    sums[0] += term(i);
    for (std::size_t k = 1; k < 4; ++k)
      sums[k] += ones_then_zeros[2 + k - (last - i)] * term(std::min(i + k, last));
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
  };
  if (weighted) return add_up([&](std::size_t i) { return weights[i] * values[raw(row[i])]; });
  return add_up([&](std::size_t i) { return values[raw(row[i])]; });
}

/// Collective. Adds up the arrays that `terms(master)` returns.
template <class Terms>
auto sums_over(const DistributedGraph& graph, const Terms& terms) {
  using Sums = decltype(terms(LocalId{}));
  return graph.reduce(1, Sums{}, terms, [](Sums a, const Sums& b) {
    for (std::size_t i = 0; i < a.size(); ++i) a[i] += b[i];
    return a;
  });
}

/// When to stop. A user who gives --iterations gets the result so far, with a warning.
struct Stopping {
  static constexpr std::uint64_t most_iterations = 10000;
  double tolerance;
  std::optional<std::uint64_t> iterations;

  static Stopping of(double tolerance, const Request& request) {
    if (!(tolerance >= 1e-13 && tolerance < 1))
      throw InputError("--tolerance must be at least 1e-13, and below 1");
    if (request.iterations == 0) throw InputError("--iterations must be at least 1");
    return {tolerance, request.iterations};
  }

  /// After so many iterations, which left this error.
  bool goes_on(std::uint64_t done, double error, std::string_view advice) const {
    if (error <= tolerance) return false;
    if (iterations) return done < *iterations;
    if (done < most_iterations) return true;
    throw InputError(fmt::format(
        "it did not converge in {} iterations, and its error is {:.2g}; {}", done, error, advice));
  }
  Summary summary(double error) const {
    Summary summary{{Figure::flag("converged", error <= tolerance)}};
    if (error > tolerance) {
      summary.warnings.push_back(fmt::format(
          "it had not converged at the limit of --iterations, and its error is {:.2g}", error));
    }
    return summary;
  }
};

}  // namespace weft::algorithms::centrality
