#include "learning/planning.hpp"

namespace weft::algorithms {

Turns turns_for(const PlanOptions& options, const Request& request, std::uint32_t usual) {
  constexpr std::uint64_t most_iterations = 1'000'000'000;
  const std::uint64_t limit = request.iterations.value_or(usual);
  require_within("--iterations", static_cast<double>(limit), 1, most_iterations);
  const bool goes_by_color = options.engine == "chromatic" || options.engine == "disk";
  return {static_cast<std::uint32_t>(limit), !goes_by_color};
}

}  // namespace weft::algorithms
