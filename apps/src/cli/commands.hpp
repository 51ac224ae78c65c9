// What the commands do once their arguments are parsed. They throw what they cannot handle.
#pragma once

#include <functional>
#include <string>

#include "cli/settings.hpp"
#include "weft/apps/toolkit.hpp"
#include "weft/core/generate.hpp"

namespace weft {

/// `weft run`, or `weft info` if there is no toolkit.
void run_command(const Settings& settings, const Toolkit* toolkit);

/// `weft generate`.
void generate_command(const Settings& settings, const std::function<Generator(Random)>& make);

}  // namespace weft
