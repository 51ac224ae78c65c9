// `weft check --history`.
#pragma once

#include "cli/arguments.hpp"
#include "cli/settings.hpp"

namespace weft {

/// Adds `--history` and the options that go with it, to `check` without a program.
void add_history_options(CLI::App& check, Settings& settings);

int judge_history_command(const Settings& settings);

}  // namespace weft
