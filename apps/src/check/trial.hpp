#pragma once

#include <optional>
#include <span>

#include "check/scenario.hpp"

namespace weft {

struct Trial {
  EngineResult counts;
  std::optional<Violation> violation;
};

/// Runs a scenario and judges it. With `twice`, it runs it again and requires the same trace.
Trial try_scenario(const Scenario& scenario, std::span<const Property> properties, bool twice);

}  // namespace weft
