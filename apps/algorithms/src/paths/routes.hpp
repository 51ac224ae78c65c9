#pragma once

#include <optional>

#include "paths/search.hpp"

namespace weft::algorithms {

Option target_option(auto& target) {
  return {"--target", &target, "Write only the rows of one shortest path to here, in its order"};
}

/// A program for the path to the target, or without one, for the paths to all vertices.
Plan plan_routes(const VertexOption& source, const std::optional<VertexOption>& target,
                 bool weighted, const Request& request);

}  // namespace weft::algorithms
