// The options that only `check` and `replay` take. Each gives way to a program's own of its name,
// so they are added last.
#pragma once

#include "cli/arguments.hpp"
#include "cli/settings.hpp"

namespace weft {

/// Tolerances and budgets, which a scenario keeps.
void add_judging_options(CLI::App& app, Settings& settings);
void add_drawing_options(CLI::App& app, Settings& settings);
void add_in_process_option(CLI::App& app, Settings& settings);
/// How orders are searched. Returns what refuses, once they are parsed, those that do not suit.
std::function<void()> add_search_options(CLI::App& app, Settings& settings);
/// Lets `--consistency` be `all`.
void allow_every_model(CLI::App& app, Settings& settings);

}  // namespace weft
