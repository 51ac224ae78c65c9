// `weft calibrate` and `weft plan`. docs/planning.md describes both.
#pragma once

#include <span>

#include "cli/option_groups.hpp"

namespace weft {

/// The toolkits must outlive the app.
void add_calibrate(CLI::App& app, Settings& settings, std::span<const Toolkit> toolkits);
void add_plan(CLI::App& app, Settings& settings, const Toolkit& toolkit);

}  // namespace weft
