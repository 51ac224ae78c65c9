// The grammar of the command line. It is one file because CLI11 is slow to compile.
#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <charconv>
#include <cstdio>
#include <limits>
#include <new>

#include "cli/commands.hpp"
#include "cli/outputs.hpp"
#include "weft/core/join.hpp"
#include "weft/sim/simulate.hpp"
#include "weft/weft.hpp"

namespace weft {
namespace {

constexpr int exit_bad_input = 2;
constexpr int exit_job_failed = 3;

CLI::Option* add_text(CLI::App& app, const std::string& flag, const std::string& placeholder,
                      const std::function<void(const std::string&)>& take,
                      const std::string& help) {
  return app.add_option_function<std::string>(flag, take, help)->type_name(placeholder);
}

CLI::Option* add_path(CLI::App& app, const std::string& flag, const std::string& placeholder,
                      std::string& field, const std::string& help) {
  const auto take = [flag, &field](const std::string& text) {
    // As from an unset shell variable: it must not pass for leaving the option out.
    if (text.empty()) throw InputError(flag + " must not be empty");
    field = text;
  };
  return add_text(app, flag, placeholder, take, help);
}

/// Decimal only: CLI11's own reader takes 010 for 8, and -1 for the largest unsigned number.
template <class Number, class Field>
CLI::Option* add_number(CLI::App& app, const std::string& flag, Field& field,
                        const std::string& help,
                        Number least = std::numeric_limits<Number>::lowest(),
                        Number most = std::numeric_limits<Number>::max()) {
  const auto take = [=, &field](const std::string& text) {
    Number value{};
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || end != text.data() + text.size() ||
        !(value >= least && value <= most)) {
      const bool bounded =
          least > 0 || most != std::numeric_limits<Number>::max() || std::is_unsigned_v<Number>;
      throw InputError(fmt::format(
          "{} must be a {}number{}, not \"{}\"", flag, std::is_integral_v<Number> ? "whole " : "",
          bounded ? fmt::format(" from {} to {}", least, most) : "", text));
    }
    field = value;
  };
  return add_text(app, flag, std::is_integral_v<Number> ? "N" : "X", take, help);
}

template <class Choice>
void add_choice(CLI::App& app, const std::string& flag,
                const std::vector<std::pair<std::string, Choice>>& choices,
                const std::function<void(Choice)>& set, const std::string& help) {
  std::vector<std::string> names;
  names.reserve(choices.size());
  for (const auto& choice : choices) names.push_back(choice.first);
  const auto take = [=](const std::string& text) {
    for (const auto& [name, choice] : choices) {
      if (name == text) return set(choice);
    }
    throw InputError(fmt::format("{} must be one of {}, not \"{}\"", flag, join(names), text));
  };
  add_text(app, flag, join(names, "|"), take, help);
}

/// Puts the options that `add` declares under a heading of the help.
void under(CLI::App& app, const std::string& heading, const std::function<void()>& add) {
  app.option_defaults()->group(heading);
  add();
}

void add_common_options(CLI::App& app, Settings& settings) {
  add_number<std::uint32_t>(app, "--threads", settings.place.threads,
                            "Threads per worker (default: the cores, shared out)", 1, 1024);
  add_number<std::uint64_t>(app, "--seed", settings.place.seed,
                            "Decides all randomness (default 0)");
  add_path(app, "--stats", "FILE", settings.stats, "Write counts and times as JSON");
}

void add_input_options(CLI::App& app, LoadOptions& load) {
  InputOptions& input = load.input;
  app.add_option_function<std::vector<std::string>>(
         "INPUT", [&](const std::vector<std::string>& paths) { input.paths = paths; },
         "Edge lists, plain or gzipped, or folders of them")
      ->required()
      ->type_name("");
  const auto direct = [&](bool directed) { return [&, directed] { load.directed = directed; }; };
  CLI::Option* directed =
      app.add_flag_callback("--directed", direct(true), "Edges lead one way (the default)");
  app.add_flag_callback("--undirected", direct(false), "Edges lead both ways")->excludes(directed);
  app.add_flag("--keep-duplicates", load.keep_duplicates, "Do not merge repeated edges");
  app.add_flag("--keep-self-loops", load.keep_self_loops,
               "Do not drop edges from a vertex to itself");
  add_choice<Format>(
      app, "--format",
      {{"edges", Format::edges},
       {"snap", Format::snap},
       {"tsv", Format::tsv},
       {"csv", Format::csv}},
      [&](Format format) { input.format = format; }, "Override detection");
  const auto take_columns = [&](const std::string& text) {
    input.columns = CLI::detail::split(text, ',');
    if (input.columns.size() < 2 || input.columns.size() > 3) {
      throw InputError("--columns takes a source, a target and perhaps a weight, such as 1,2");
    }
  };
  add_text(app, "--columns", "A,B[,W]", take_columns,
           "Source, target and weight, by name or number from 1");
  CLI::Option* header = app.add_flag_callback(
      "--header", [&] { input.header = true; }, "The first row names the columns");
  app.add_flag_callback(
         "--no-header", [&] { input.header = false; }, "The first row is an edge")
      ->excludes(header);
  add_text(
      app, "--comments", "CHARS", [&](const std::string& marks) { input.comments = marks; },
      "The characters that start a comment line (default #%)");
}

void add_job_options(CLI::App& app, Settings& settings) {
  under(app, "Input", [&] { add_input_options(app, settings.load); });
  under(app, "Running", [&] {
    add_number<std::uint32_t>(app, "--workers", settings.place.workers,
                              "Processes on this host, or simulated nodes (default 1)", 1,
                              sim::max_workers);
    add_path(app, "--sim", "PROFILE", settings.place.sim,
             "Simulate a cluster: a TOML file, or one of\n" + join(sim::builtin_profile_names()));
    add_choice<Cut>(
        app, "--partition", {{"grid", Cut::grid}, {"random", Cut::random}},
        [&](Cut cut) { settings.load.cut = cut; }, "How edges are shared out (default grid)");
    add_common_options(app, settings);
  });
}

void add_program_option(CLI::App& app, Settings& settings, const detail::Option& option) {
  const auto add = [&]<class Field>(Field* field) {
    if constexpr (std::is_same_v<Field, bool>) {
      app.add_flag(option.flag, *field, option.help);
    } else if constexpr (std::is_same_v<Field, VertexOption>) {
      // CLI11 calls these in the order in which the options were declared.
      const auto take = [&settings, flag = option.flag](const std::string& id) {
        settings.vertices.push_back({flag, id});
      };
      add_text(app, option.flag, "ID", take, option.help)->required();
    } else if constexpr (std::is_same_v<Field, std::string>) {
      add_text(
          app, option.flag, "TEXT", [field](const std::string& text) { *field = text; },
          option.help);
    } else {
      add_number<Field>(app, option.flag, *field,
                        fmt::format("{} (default {})", option.help, *field));
    }
  };
  std::visit(add, option.field);
}

void add_program(CLI::App& app, const std::string& command, Settings& settings,
                 const Toolkit& toolkit) {
  add_path(app, "-o,--output", "PATH", settings.output,
           "Write a row per vertex to a .tsv or .csv file, or to -\n(default: print a summary and "
           "the top ten)");
  add_number<std::uint64_t>(app, "--iterations", settings.iterations,
                            "Stop after this many supersteps");
  add_choice<bool>(app, "--engine", {{"sync", true}}, [](bool) {}, "The engine (default sync)");
  for (const detail::Option& option : toolkit.options) add_program_option(app, settings, option);
  add_job_options(app, settings);
  app.footer(
      fmt::format("Examples:\n"
                  "  {0} links.txt\n"
                  "  {0} parts/ --undirected --workers 4 -o result.tsv\n"
                  "  {0} links.txt.gz --sim cc1.4xlarge --workers 16 --stats stats.json",
                  command));
  app.callback([&] { settings.command = [&] { run_command(settings, &toolkit); }; });
}

void add_generators(CLI::App& generate, Settings& settings) {
  GeneratorSettings& shape = settings.generator;
  const auto add_kind = [&](const std::string& name, const std::string& summary,
                            const std::string& example,
                            const std::function<Generator(Random)>& make) -> CLI::App& {
    CLI::App& kind = *generate.add_subcommand(name, summary);
    add_path(kind, "-o,--output", "PATH", settings.output, "The edge list to write, or -")
        ->required();
    add_common_options(kind, settings);
    kind.footer(fmt::format("Example:\n  weft generate {} {} -o graph.tsv", name, example));
    kind.callback([&settings, make] {
      settings.command = [&settings, make] { generate_command(settings, make); };
    });
    return kind;
  };
  CLI::App& kronecker = add_kind(
      "kronecker", "Graph500's graph with skewed degrees", "--scale 20",
      [&](Random random) { return kronecker_graph(shape.scale, shape.edge_factor, random); });
  add_number<std::uint32_t>(kronecker, "--scale", shape.scale, "Ids are below 2 to this power", 1,
                            40)
      ->required();
  add_number<std::uint32_t>(kronecker, "--edge-factor", shape.edge_factor,
                            "Edges per id (default 16)", 1, 65536);

  CLI::App& power_law = add_kind("power-law", "Out-degrees by Zipf's law, in-degrees nearly equal",
                                 "--vertices 100000 --alpha 2.1", [&](Random random) {
                                   return power_law_graph(shape.vertices, shape.alpha, random);
                                 });
  add_number<std::uint64_t>(power_law, "--vertices", shape.vertices, "How many", 2, 1'000'000'000)
      ->required();
  add_number<double>(power_law, "--alpha", shape.alpha, "The exponent; lower is denser (default 2)",
                     1, 10);

  CLI::App& mesh = add_kind("mesh", "A three-dimensional grid", "--side 100",
                            [&](Random) { return mesh_graph(shape.side); });
  add_number<std::uint32_t>(mesh, "--side", shape.side, "Vertices along each axis", 2, 100'000)
      ->required();
}

/// Demands one of the app's subcommands, and lists them if another word is given.
void require_choice(CLI::App& app, const std::string& what) {
  app.require_subcommand(0, 1);
  app.prefix_command();
  app.callback([&app, what] {
    if (!app.get_subcommands().empty()) {
      if (app.remaining().empty()) return;
      throw CLI::ExtrasError(app.remaining());
    }
    std::vector<std::string> names;
    for (const CLI::App* choice : app.get_subcommands({})) names.push_back(choice->get_name());
    const std::vector<std::string> given = app.remaining();
    throw InputError(fmt::format("expected {} ({}){}; see --help", what, join(names),
                                 given.empty() ? "" : fmt::format(", not \"{}\"", given.front())));
  });
}

int run_app(const std::string& name, int argc, const char* const* argv,
            const std::function<void(CLI::App&, Settings&)>& define) {
  const auto fail = [&](int code, const std::string& message) {
    std::fputs((name + ": " + message + '\n').c_str(), stderr);
    return code;
  };
  Settings settings;
  CLI::App app("", name);
  try {
    reserve_standard_streams();
    define(app, settings);
    app.parse(argc, argv);
    settings.command();
    return 0;
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    return fail(exit_bad_input, fmt::format("{}; see --help", error.what()));
  } catch (const InputError& error) {
    return fail(exit_bad_input, error.what());
  } catch (const std::bad_alloc&) {
    return fail(exit_job_failed, "out of memory");
  } catch (const std::exception& error) {
    return fail(exit_job_failed, error.what());
  }
}

}  // namespace

int weft_command(int argc, const char* const* argv, const std::vector<Toolkit>& toolkits) {
  return run_app("weft", argc, argv, [&](CLI::App& app, Settings& settings) {
    app.description("Graph-parallel programs on threads, on processes or on a simulated cluster");
    app.set_version_flag("--version", "weft " WEFT_VERSION);

    CLI::App& run = *app.add_subcommand("run", "Run a program on a graph");
    for (const Toolkit& toolkit : toolkits) {
      add_program(*run.add_subcommand(toolkit.name, toolkit.summary), "weft run " + toolkit.name,
                  settings, toolkit);
    }
    CLI::App& info =
        *app.add_subcommand("info", "Show a graph's size, degrees and detected format");
    add_job_options(info, settings);
    info.footer("Example:\n  weft info links.csv --columns from,to");
    info.callback([&] { settings.command = [&] { run_command(settings, nullptr); }; });
    CLI::App& generate = *app.add_subcommand("generate", "Write a synthetic graph");
    add_generators(generate, settings);

    // Last, because a subcommand inherits these settings from its parent when it is added.
    require_choice(app, "a command");
    require_choice(run, "a program");
    require_choice(generate, "a kind of graph");
    run.footer("Example:\n  weft run pagerank links.txt -o ranks.tsv");
    generate.footer("Example:\n  weft generate kronecker --scale 20 -o graph.tsv");
    app.footer(
        "Examples:\n"
        "  weft generate kronecker --scale 16 -o graph.tsv\n"
        "  weft info graph.tsv\n"
        "  weft run pagerank graph.tsv --workers 2 -o ranks.tsv\n"
        "  weft run pagerank graph.tsv --sim cc1.4xlarge --workers 16\n\n"
        "Exit codes: 0 done, 2 bad usage or input, 3 the job failed.");
  });
}

int detail::run_program_command(
    int argc, const char* const* argv, const std::vector<Option>& options,
    const std::function<AnyGasProgram(std::span<const std::uint64_t>)>& bind) {
  const std::string path = argc > 0 ? argv[0] : "program";
  const Toolkit toolkit{
      path.substr(path.rfind('/') + 1), "", options,
      [&](std::optional<std::uint64_t> iterations) { return Bound{bind({}), iterations, bind}; }};
  return run_app(toolkit.name, argc, argv, [&](CLI::App& app, Settings& settings) {
    add_program(app, toolkit.name, settings, toolkit);
  });
}

}  // namespace weft
