#include "cli/check_options.hpp"

namespace weft {
namespace {

template <class Number>
void add_limit(CLI::App& app, const std::string& flag, std::optional<Number>& field,
               const std::string& help, Number least) {
  if (app.get_option_no_throw(flag) == nullptr) add_number<Number>(app, flag, field, help, least);
}

}  // namespace

void add_judging_options(CLI::App& app, Settings& settings) {
  CheckLimits& limits = settings.limits;
  under(app, "Judging", [&] {
    add_limit(app, "--relative-tolerance", limits.relative_tolerance,
              "Reals agree within this share (default 1e-4 for results)", 0.0);
    add_limit(app, "--absolute-tolerance", limits.absolute_tolerance,
              "Or within this much (default 1e-10; 1e-5 with floats)", 0.0);
    add_limit(
        app, "--max-updates", limits.max_updates,
        "A vertex that runs more often is in a livelock (default 20000\nand 100 for each vertex)",
        std::uint64_t{1});
    add_limit(
        app, "--hang-seconds", limits.hang_seconds,
        "A call that takes more CPU time hangs (default about 2 on a\ndrawn graph); 0 for never",
        0.0);
  });
}

void add_drawing_options(CLI::App& app, Settings& settings) {
  CheckLimits& limits = settings.limits;
  constexpr double lowest = std::numeric_limits<double>::lowest();
  under(app, "Drawn graphs", [&] {
    add_limit(app, "--max-vertices", limits.max_vertices, "Default: mostly 50, at times thousands",
              std::uint64_t{2});
    add_limit(app, "--max-id", limits.max_id, "Default: any of 64 bits", std::uint64_t{1});
    add_limit(app, "--min-weight", limits.min_weight, "Default: mostly 1, at times 0", lowest);
    add_limit(app, "--max-weight", limits.max_weight, "Default 9", lowest);
    if (app.get_option_no_throw("--whole-weights") == nullptr)
      app.add_flag("--whole-weights", limits.whole_weights, "Draw no fractions");
  });
}

void add_in_process_option(CLI::App& app, Settings& settings) {
  if (app.get_option_no_throw("--in-process") != nullptr) return;
  app.add_flag("--in-process", settings.in_process,
               "Start no child processes, so that a debugger sees a crash")
      ->group("Judging");
}

std::function<void()> add_search_options(CLI::App& app, Settings& settings) {
  const auto lacks = [&](const char* flag) { return app.get_option_no_throw(flag) == nullptr; };
  std::vector<std::pair<const CLI::Option*, SearchKind>> needs;
  const auto add = [&]<class Number>(SearchKind kind, const char* flag, Number& field,
                                     const char* help, Number least, Number most) {
    if (!lacks(flag)) return;
    const std::string text = fmt::format("{} (default {})", help, field);
    needs.emplace_back(add_number<Number>(app, flag, field, text, least, most), kind);
  };
  using enum SearchKind;
  under(app, "Order of events", [&] {
    CLI::Option* const search = lacks("--search") ? add_choice(app, search_names, settings.search,
                                                               "Default: random. One of")
                                                  : nullptr;
    if (lacks("--exhaustive")) {
      CLI::Option* const flag = app.add_flag_callback(
          "--exhaustive", [&] { settings.search = exhaustive; },
          "Try every order in one tiny scenario (default: a triangle on 2 workers)");
      if (search != nullptr) flag->excludes(search);
    }
    SearchBounds& bounds = settings.bounds;
    add(pct, "--depth", settings.depth, "For pct: one more than the changes of priority", 1U,
        sim::max_depth);
    add(exhaustive, "--max-schedules", bounds.schedules, "An exhaustive search stops after so many",
        std::uint64_t{1}, UINT64_MAX);
    add(exhaustive, "--max-seconds", bounds.seconds, "Or after so long", 0.0, 1e9);
    add(exhaustive, "--max-steps", bounds.steps, "It searches so many steps of a schedule",
        std::uint64_t{1}, max_searched_steps);
  });
  return [&app, &settings, needs] {
    for (const auto& [option, kind] : needs) {
      if (option->count() > 0 && settings.search != kind) {
        throw InputError(
            fmt::format("{} is only for --search {}", option->get_name(), search_names.name(kind)));
      }
    }
    if (settings.search == exhaustive && app.count("--seeds") > 0)
      throw InputError("an exhaustive search has one seed; --max-schedules bounds it");
  };
}

void allow_every_model(CLI::App& app, Settings& settings) {
  app.remove_option(app.get_option("--consistency"));
  const auto take = [&](const std::string& text) {
    static constexpr Spellings<std::uint8_t, 4> choices{"--consistency",
                                                        {"vertex", "edge", "full", every_model}};
    choices.parse(text);
    settings.tries_every_model = text == every_model;
    if (text != every_model) settings.engine.consistency = consistency_names.parse(text);
  };
  add_text(app, "--consistency", "NAME", take,
           "Default: the weakest that is serializable. One of\nvertex, edge, full, or all for a "
           "table of them")
      ->group("Engine");
}

}  // namespace weft
