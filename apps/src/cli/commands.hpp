// What the commands do once their arguments are parsed. They return the exit code, or throw.
#pragma once

#include <functional>
#include <string>

#include "cli/settings.hpp"
#include "weft/apps/toolkit.hpp"
#include "weft/core/generate.hpp"

namespace weft {

/// `weft run`, or `weft info` if there is no toolkit.
int run_command(const Settings& settings, const Toolkit* toolkit);

/// `weft check PROGRAM`. `words` are the whole command line.
int check_command(const Settings& settings, const Toolkit& toolkit,
                  const std::vector<std::string>& words);

/// `weft check --history`.
int judge_history_command(const Settings& settings);

/// `weft partition`.
int partition_command(const Settings& settings);

/// `weft generate`.
int generate_command(const Settings& settings, const std::function<Generator(Random)>& make);

}  // namespace weft
