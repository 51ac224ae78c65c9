// The commands, and which options each takes.
#include <fmt/core.h>

#include <new>

#include "cli/check_options.hpp"
#include "cli/command_line.hpp"
#include "cli/commands.hpp"
#include "cli/generator_kinds.hpp"
#include "cli/history_command.hpp"
#include "cli/job_settings.hpp"
#include "cli/option_groups.hpp"
#include "cli/outputs.hpp"
#include "cli/powergraph_flags.hpp"
#include "cli/program_options.hpp"
#include "cli/replay_line.hpp"
#include "operate/hosts.hpp"
#include "operate/kept_warnings.hpp"
#include "operate/log.hpp"
#include "operate/membership.hpp"
#include "operate/signals.hpp"
#include "weft/net/host_storage.hpp"
#include "weft/weft.hpp"

namespace weft {
namespace {

void add_check(CLI::App& app, const std::string& name, Settings& settings,
               const AnyAlgorithm& algorithm) {
  add_number<std::uint64_t>(app, "--seeds", settings.seeds,
                            "How many runs, counting from --seed (default 100)", 1);
  app.add_flag_callback(
      "--no-shrink", [&] { settings.shrinks = false; }, "Leave a violation as it was found");
  add_property_option(app, settings);
  add_path(app, "--save", "FILE", settings.save, "Write the first violation, shrunk, as a scenario")
      ->group(output_heading);
  add_view_options(app, settings);
  add_stats_option(app, settings);
  add_program_options(app, settings, algorithm);
  add_job_options(app, settings, false);
  add_trouble_options(app, settings, false);
  allow_every_model(app, settings);
  add_drawing_options(app, settings);
  add_judging_options(app, settings);
  add_in_process_option(app, settings);
  const std::function<void()> check_search_options = add_search_options(app, settings);
  app.footer(
      fmt::format("What is not given is drawn from each seed, the graph included.\n\nExamples:\n"
                  "  {0} --engine locking --seeds 1000\n"
                  "  {0} links.txt --engine async --property serializable",
                  name));
  app.callback([&, check_search_options] {
    check_search_options();
    settings.command = [&] { return check_command(settings, algorithm); };
  });
}

void add_run_options(CLI::App& app, Settings& settings) {
  add_disk_options(app, settings);
  add_result_options(app, settings);
  add_top_option(app, settings);
  add_path(app, "--record", "DIR", settings.record,
           "Log a real run, so that `replay DIR` repeats it");
  add_view_options(app, settings);
  add_stats_option(app, settings);
  add_job_options(app, settings);
  add_trouble_options(app, settings, true);
  add_cluster_options(app, settings);
  add_metrics_option(app, settings);
  add_powergraph_flags(app, settings);
}

void add_programs(CLI::App& app, Settings& settings, const std::vector<AnyAlgorithm>& programs) {
  add_shared_options(app, settings, programs);
  add_run_options(app, settings);
  app.callback([&settings, programs] {
    settings.command = [&settings, programs] {
      return run_command(settings, job_of_several(settings, programs));
    };
  });
}

void add_program(CLI::App& app, const std::string& command, Settings& settings,
                 const AnyAlgorithm& algorithm) {
  add_program_options(app, settings, algorithm);
  add_run_options(app, settings);
  const std::string examples =
      algorithm.description.example.empty()
          ? fmt::format(
                "Without -o, it prints a summary and a few rows.\n\nExamples:\n"
                "  {0} links.txt\n"
                "  {0} parts/ --undirected --workers 4 -o result.tsv\n"
                "  {0} links.txt.gz --sim cc1.4xlarge --workers 16 --stats stats.json",
                command)
          : fmt::format("Example:\n  {} {}", command, algorithm.description.example);
  app.footer([&algorithm, examples] { return describe_columns(algorithm) + examples; });
  app.callback([&] {
    settings.command = [&] { return run_command(settings, job_of(settings, &algorithm)); };
  });
}

void add_partition(CLI::App& app, Settings& settings) {
  AtomOptions& atoms = settings.atoms;
  add_path(app, "-o,--output", "DIR", atoms.folder, "The folder of atoms to write")->required();
  add_number<std::uint32_t>(
      app, "--atoms", atoms.count,
      fmt::format("How many; several for each worker (default {})", default_atoms), 1, max_atoms);
  app.add_flag("--append", atoms.append,
               "Add the input to the atoms in DIR, without cutting again");
  add_job_options(app, settings);
  add_stats_option(app, settings);
  add_cluster_options(app, settings);
  app.footer(
      "Atoms are cut by hash unless --partition says otherwise.\n\nExamples:\n"
      "  weft partition links.txt -o atoms --partition metis\n"
      "  weft partition more-links.txt -o atoms --append\n"
      "  weft run pagerank atoms --workers 4");
  app.callback([&] { settings.command = [&] { return partition_command(settings); }; });
}

void add_convert(CLI::App& app, Settings& settings) {
  static constexpr auto target_names = [] {
    Spellings<Format, raw(Format::ldac)> written{"--to", {}};
    std::copy_n(format_spellings.begin(), written.names.size(), written.names.begin());
    return written;
  }();
  add_path(app, "-o,--output", "FILE", settings.output,
           "The file to write, or -; it may end in .gz or .zst")
      ->required();
  add_choice(app, target_names, settings.target_format, "Its format (default: by its ending):");
  add_job_options(app, settings);
  for (const char* flag : {"--partition", "--loaders"}) app.remove_option(app.get_option(flag));
  add_stats_option(app, settings);
  add_cluster_options(app, settings);
  app.footer(
      "Examples:\n"
      "  weft convert links.csv -o links.graphml\n"
      "  weft convert parts/ --format adj -o whole.mtx.zst");
  app.callback([&] { settings.command = [&] { return convert_command(settings); }; });
}

void hold_pipes(Settings& settings) {
  for (std::string& path : settings.load.input.paths) {
    if (path == "-") path = net::standard_input;
    if (!net::is_pipe(path)) continue;
    if (settings.place.member || !settings.cluster.hosts.empty())
      throw InputError(path + ": the hosts of a cluster cannot share a pipe; save it to a file");
    net::hold_stream(path);
  }
}

/// An unknown flag is named before any other mistake, since its value passes for an input.
void parse_command_line(CLI::App& app, int argc, const char* const* argv) {
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success&) {
    throw;
  } catch (const std::runtime_error&) {
    const CLI::App& command = command_given(app);
    if (command.get_prefix_command()) throw;
    for (const std::string& word : command.remaining()) {
      if (word.starts_with('-') && word.find_first_not_of('-') != std::string::npos)
        throw InputError(
            fmt::format("unknown flag {}; see --help", word.substr(0, word.find('='))));
    }
    throw;
  }
}

void warn_of_aws_settings(std::span<const char* const> words) {
  const auto names_s3 = [](std::string_view word) {
    return net::is_on_s3(word) || net::is_on_s3(word.substr(word.find('=') + 1));
  };
  if (std::ranges::none_of(words, names_s3)) return;
  for (const std::string& sentence : net::unsupported_aws_settings()) warn(sentence);
}

int run_app(const std::string& name, int argc, const char* const* argv,
            const std::function<void(CLI::App&, Settings&)>& define) {
  const auto fail = [&](int code, const std::string& message) {
    log_line(LogLevel::error, message);
    return code;
  };
  log_settings().program = name;
  Settings settings;
  settings.words = {argv, argv + argc};
  CLI::App app("", name);
  try {
    reserve_standard_streams();
    prepare_signals();
    start_keeping_warnings();
    net::report_cut_mappings(exit_job_failed);
    define(app, settings);
    parse_command_line(app, argc, argv);
    settle_membership(app, settings);
    hold_pipes(settings);
    if (settings.place.leads()) warn_of_aws_settings({argv, argv + argc});
    return settings.cluster.hosts.empty() ? settings.command()
                                          : run_on_hosts(settings, {argv, argv + argc});
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    return fail(exit_bad_input, fmt::format("{}; see --help", error.what()));
  } catch (const InputError& error) {
    return fail(exit_bad_input, error.what());
  } catch (const net::Interrupted& interruption) {
    return 128 + interruption.signal;  // As a shell reports it.
  } catch (const std::bad_alloc&) {
    return fail(
        exit_job_failed,
        "out of memory; keep the edges on disk (--engine disk, within --memory), spread the "
        "graph over more hosts (--hosts), or raise any limit that ulimit -v or the container sets");
  } catch (const std::exception& error) {
    return fail(exit_job_failed, error.what());
  }
}

}  // namespace

int weft_command(int argc, const char* const* argv, const std::vector<AnyAlgorithm>& algorithms,
                 AddCommands add_extras) {
  return run_app("weft", argc, argv, [&](CLI::App& app, Settings& settings) {
    app.description("Graph-parallel programs on threads, on processes or on a simulated cluster");
    app.set_version_flag("--version", "weft " WEFT_VERSION);

    CLI::App& run = *app.add_subcommand("run", "Run a program on a graph");
    for (const AnyAlgorithm& algorithm : algorithms) {
      add_program(*run.add_subcommand(algorithm.description.name, algorithm.description.summary),
                  "weft run " + algorithm.description.name, settings, algorithm);
    }
    if (argc > 2 && argv[1] == run.get_name() &&
        std::string_view(argv[2]).find(',') != std::string_view::npos) {
      const std::vector<AnyAlgorithm> programs = programs_listed(argv[2], algorithms);
      add_programs(*run.add_subcommand("", "Run several programs on one load")->name(argv[2]),
                   settings, programs);
    }
    CLI::App& check = *app.add_subcommand("check", "Search simulated runs for a violated property");
    for (const AnyAlgorithm& algorithm : algorithms) {
      add_check(*check.add_subcommand(algorithm.description.name, algorithm.description.summary),
                "weft check " + algorithm.description.name, settings, algorithm);
    }
    add_history_options(check, settings);
    add_stats_option(check, settings);
    check.footer(
        "Examples:\n  weft check color --engine locking\n  weft check --history run.jsonl");
    check.require_subcommand(0, 1);
    check.callback([&] {
      if (check.get_subcommands().empty() == settings.history.empty()) {
        throw InputError("check takes either a program or --history FILE; see --help");
      }
      if (!settings.history.empty())
        settings.command = [&] { return judge_history_command(settings); };
    });
    add_replay(app, settings, algorithms, false);
    CLI::App& snapshots = *app.add_subcommand("snapshots", "List the whole snapshots in a folder");
    add_path(snapshots, "DIR", "", settings.snapshots.folder, "What --snapshot-dir named")
        ->required();
    add_stats_option(snapshots, settings);
    snapshots.footer("Example:\n  weft snapshots snaps");
    snapshots.callback(
        [&] { settings.command = [&] { return list_snapshots_command(settings); }; });
    CLI::App& info =
        *app.add_subcommand("info", "Show a graph's size, degrees and detected format");
    add_job_options(info, settings);
    add_stats_option(info, settings);
    add_cluster_options(info, settings);
    info.footer("Example:\n  weft info links.csv --columns from,to");
    info.callback([&] {
      settings.command = [&] { return run_command(settings, job_of(settings, nullptr)); };
    });
    add_partition(*app.add_subcommand("partition", "Cut a graph once, into atoms that load fast"),
                  settings);
    add_convert(*app.add_subcommand("convert", "Write a graph in another format"), settings);
    CLI::App& generate =
        *app.add_subcommand("generate", "Write a synthetic graph, ratings or corpus");
    add_generators(generate, settings);
    if (add_extras) add_extras(app, settings, algorithms);
    // Last, because a subcommand inherits these settings from its parent when it is added.
    require_choice(app, "a command");
    require_choice(run, "a program");
    require_choice(generate, "a kind of graph");
    run.footer(
        "Examples:\n  weft run pagerank links.txt -o ranks.tsv\n"
        "  weft run pagerank,components,kcore links.txt -o measures.tsv");
    generate.footer("Example:\n  weft generate kronecker --scale 20 -o graph.tsv");
    app.footer(
        "Examples:\n"
        "  weft generate kronecker --scale 16 -o graph.tsv\n"
        "  weft info graph.tsv\n"
        "  weft run pagerank graph.tsv --workers 2 -o ranks.tsv\n"
        "  weft run pagerank graph.tsv --sim cc1.4xlarge --workers 16\n\n"
        "Exit codes: 0 done, 1 a property was violated, 2 bad usage or input, 3 the job failed.");
  });
}

int detail::run_program_command(int argc, const char* const* argv, const AnyAlgorithm& algorithm,
                                const Extensions& extensions) {
  const std::string path = argc > 0 ? argv[0] : "program";
  AnyAlgorithm program = algorithm;
  program.description.name = path.substr(path.rfind('/') + 1);
  const std::string_view first_word = argc > 1 ? argv[1] : "";
  return run_app(program.description.name, argc, argv, [&](CLI::App& app, Settings& settings) {
    settings.engine.catalog = Catalog(extensions);
    if (first_word == "replay") return add_replay(app, settings, {&program, 1}, true);
    if (first_word == "check")
      return add_check(*app.add_subcommand("check"), program.description.name + " check", settings,
                       program);
    app.description(
        "With `check` as its first word, it searches simulated runs for a violation; with "
        "`replay`, it\nruns a scenario or a recording again.");
    add_program(app, program.description.name, settings, program);
  });
}

}  // namespace weft
