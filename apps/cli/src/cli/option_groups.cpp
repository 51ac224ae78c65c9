#include "cli/option_groups.hpp"

#include "operate/log.hpp"
#include "weft/io/condition.hpp"
#include "weft/net/host_storage.hpp"

namespace weft {
namespace {

/// A program that was written before a flag was added may have one of that name, which it keeps.
bool is_free(const CLI::App& app, const std::string& flag) {
  return app.get_option_no_throw(flag) == nullptr;
}

void add_input_options(CLI::App& app, LoadOptions& load, bool required) {
  InputOptions& input = load.input;
  app.add_option_function<std::vector<std::string>>(
         "INPUT", [&](const std::vector<std::string>& paths) { input.paths = paths; },
         "Files, folders or patterns of them, or - for standard input; or atoms")
      ->required(required)
      ->type_name("");
  const auto direct = [&](bool directed) {
    load.directed = directed;
    load.direction_is_given = true;
  };
  CLI::Option* directed =
      app.add_flag("--directed")
          ->description("Edges lead one way (default: as the file says, else this)")
          ->each([direct](const std::string& text) { direct(truth_of(text, "--directed")); });
  app.add_flag_callback(
         "--undirected", [direct] { direct(false); }, "Edges lead both ways")
      ->excludes(directed);
  app.add_flag("--keep-duplicates", load.keep_duplicates, "Do not merge repeated edges");
  app.add_flag("--keep-self-loops", load.keep_self_loops,
               "Do not drop edges from a vertex to itself");
  add_choice(app, format_names, input.format, "Override detection:");
  app.add_flag("--use-labels", input.use_labels,
               "In Pajek, GML, GraphML and GEXF, name vertices by label");
  app.add_flag("--no-weights", input.ignores_weights,
               "Every edge weighs 1, whatever the file says");
  const auto take_mark = [&](const std::string& text) {
    if (text != "point" && text != "comma") throw InputError("--decimal takes point or comma");
    input.decimal_mark = text == "point" ? '.' : ',';
  };
  add_text(app, "--decimal", "MARK", take_mark,
           "point or comma; in weights, the other groups thousands");
  const auto take_columns = [&](const std::string& text) {
    input.columns = CLI::detail::split(text, ',');
    if (input.columns.empty() || input.columns.size() > 4) {
      throw InputError("--columns takes a source, a target and perhaps a weight, such as 1,2");
    }
  };
  add_text(app, "--columns", "A,B[,W]", take_columns,
           "Source, target and weight, by name or number from 1; for bptf, then time; for lda, "
           "also TEXT or ID,TEXT");
  CLI::Option* header = app.add_flag_callback(
      "--header", [&] { input.header = true; }, "The first row names the columns");
  app.add_flag_callback(
         "--no-header", [&] { input.header = false; }, "The first row is an edge")
      ->excludes(header);
  add_text(
      app, "--comments", "CHARS", [&](const std::string& marks) { input.comments = marks; },
      "The characters that start a comment line (default #%)");
  if (is_free(app, "--weight"))
    add_path(app, "--weight", "NAME", input.weight,
             "The column, key or attribute that holds the weight");
  if (is_free(app, "--merge"))
    add_choice(app, merge_names, load.merge,
               "The weight that repeated edges keep (default least):");
  if (is_free(app, "--raw-ids"))
    app.add_flag("--raw-ids", input.raw_ids,
                 "In CSV, add no ' before an id such as @ash, and remove none");
  const auto take_condition = [&](const std::string& text) {
    const Condition parsed(text, "--where");
    input.where = text;
  };
  if (is_free(app, "--where"))
    add_text(app, "--where", "EXPR", take_condition,
             "Keep the rows of edges that pass, such as 'rating > 0 and $4 < 1.35e9'");
  if (is_free(app, "--vertex-table"))
    add_path(app, "--vertex-table", "FILE", input.vertex_table,
             "Ids in its first column, which it declares, and columns for them");
}

/// K, M, G and T count in powers of 1,024.
std::uint64_t parse_size(const std::string& text) {
  double number = 0;
  const char* const end = text.data() + text.size();
  std::string unit(std::from_chars(text.data(), end, number).ptr, end);
  std::erase(unit, ' ');
  unit = CLI::detail::to_lower(unit);
  double scale = 1;
  for (const std::string letter : {"", "k", "m", "g", "t"}) {
    const bool is_unit = unit == letter || unit == letter + "b" || unit == letter + "ib";
    if (is_unit && number * scale >= 1 && number * scale < 0x1p60)
      return static_cast<std::uint64_t>(number * scale);
    scale *= 1024;
  }
  throw InputError(fmt::format("--memory must be a size such as 200M or 1.5G, not \"{}\"", text));
}

CLI::Option* add_repeated(CLI::App& app, const std::string& flag, const std::string& placeholder,
                          const std::function<void(const std::string&)>& take,
                          const std::string& help) {
  const auto take_each = [take](const std::vector<std::string>& texts) {
    for (const std::string& text : texts) take(text);
  };
  return app.add_option_function<std::vector<std::string>>(flag, take_each, help)
      ->type_name(placeholder)
      ->allow_extra_args(false);
}

/// What `names` refers to must outlive the app.
void add_name(CLI::App& app, const std::string& flag, const std::vector<std::string_view>& names,
              std::string& field, const std::string& help) {
  const auto take = [flag, names, &field](const std::string& text) {
    if (std::ranges::count(names, text) == 0) throw InputError(not_one_of(flag, text, names));
    field = text;
  };
  add_text(app, flag, "NAME", take, help + '\n' + wrapped(join(names)));
}

void add_snapshot_options(CLI::App& app, SnapshotSettings& snapshots, bool has_folders) {
  if (has_folders) {
    add_path(app, "--snapshot-dir", "DIR", snapshots.folder,
             "Take snapshots there, and replace workers that are lost");
    add_path(app, "--resume", "DIR", snapshots.resume, "Go on from its newest whole snapshot");
    add_duration(app, "--mtbf", snapshots.mtbf,
                 "For auto: the mean time between one worker's failures (default 1y)");
  }
  const auto take_every = [&snapshots, has_folders](const std::string& text) {
    snapshots.every_is_given = true;
    if (text != "auto" || !has_folders)
      snapshots.every = positive_duration(text, "--snapshot-every");
  };
  add_text(app, "--snapshot-every", "TIME", take_every,
           has_folders ? "Such as 30s, or auto (the default) for Young's interval" : "Such as 2ms");
  add_choice(app, snapshot_mode_names, snapshots.mode,
             "The second is only for the locking engine:");
}

}  // namespace

void add_common_options(CLI::App& app, Settings& settings) {
  add_number<std::uint32_t>(app, "--threads", settings.place.threads,
                            "Threads per worker (default: the cores, shared out)", 1, 1024);
  add_number<std::uint64_t>(app, "--seed", settings.place.seed,
                            "Decides all randomness (default 0)");
}

void add_stats_option(CLI::App& app, Settings& settings) {
  add_path(app, "--stats", "FILE", settings.stats, "Write counts and times as JSON")
      ->group(output_heading);
}

void add_job_options(CLI::App& app, Settings& settings, bool needs_input) {
  under(app, "Input", [&] { add_input_options(app, settings.load, needs_input); });
  under(app, "Running", [&] {
    add_number<std::uint32_t>(app, "--workers", settings.place.workers,
                              "Processes, or simulated nodes (default 1)", 1, sim::max_workers)
        ->each([&](const std::string&) { settings.workers_are_given = true; });
    add_path(app, "--sim", "PROFILE", settings.place.sim,
             "Simulate a cluster: a TOML file, or one of\n" + join(sim::builtin_profile_names()));
    const auto take_cut = [&](const std::string& text) {
      net::HostStorage host;
      ask_for_cut(text, host, settings.engine, settings.load);
    };
    add_text(app, "--partition", "NAME", take_cut,
             "How the graph is shared out (default: by engine). Vertex cuts:\n"
             "grid, random, oblivious, coordinated, hdrf, ne, range\n"
             "Edge cuts: hash, metis, or a file of vertex and part");
    add_number<std::uint32_t>(app, "--loaders", settings.load.limits.loaders,
                              "Workers that make a greedy cut (default: by the graph's size)", 1,
                              sim::max_workers);
    add_common_options(app, settings);
  });
}

void add_engine_options(CLI::App& app, Settings& settings) {
  EngineRequest& engine = settings.engine;
  under(app, "Engine", [&] {
    add_name(app, "--engine", engine.catalog.engine_names(), engine.name,
             "Default: by program. One of");
    add_choice(app, consistency_names, engine.consistency,
               "Default: the weakest that is safe. One of");
    add_name(app, "--scheduler", engine.catalog.scheduler_names(), engine.scheduler,
             "The order of tasks (default fifo):");
    add_number<std::uint32_t>(app, "--pipeline", engine.pipeline,
                              "Vertices in flight per worker (default 1000)", 1, 100'000'000);
    if (is_free(app, "--staleness"))
      add_number<std::uint32_t>(
          app, "--staleness", engine.staleness,
          "For the bounded engine: how many rounds old a read may be (default 0)", 0, 1'000'000);
    app.add_flag("--delta-cache", engine.delta_cache,
                 "Keep each sum, and mend it when a neighbour changes");
    add_number<std::uint64_t>(app, "--iterations", engine.iterations,
                              "Stop after this many supersteps or sweeps");
    add_text(
        app, "--memory", "SIZE",
        [&](const std::string& text) { engine.memory_bytes = parse_size(text); },
        "The disk engine's budget, such as 200M (default 1G, if there is room)");
  });
}

void add_disk_options(CLI::App& app, Settings& settings) {
  under(app, "Engine", [&] {
    add_path(app, "--shard-dir", "DIR", settings.shard_folder,
             "Where the disk engine keeps its shards (default weft-shards)");
    add_path(app, "--inbox", "DIR", settings.engine.inbox,
             "Between the disk engine's passes, add the files that are new there");
  });
}

void add_trouble_options(CLI::App& app, Settings& settings, bool has_folders) {
  under(app, "Snapshots and faults", [&] {
    add_snapshot_options(app, settings.snapshots, has_folders);
    add_duration(app, "--failure-timeout", settings.failure_timeout,
                 "The silence after which a worker counts as lost (default 30s)");
    const auto take_fault = [&](const std::string& text) {
      (settings.faults ? *settings.faults : settings.faults.emplace()).push_back(parse_fault(text));
    };
    CLI::Option* fault =
        add_repeated(app, "--fault", "KIND:K=V,...", take_fault,
                     "May be repeated. Such as crash:worker=2,at=1.5s, crash:worker=1,update=120\n"
                     "or pause:worker=1,for=15s;\n"
                     "also slow, partition, reset, clog, spike, drift, slow-disk, full-disk,\n"
                     "and point:name=NAME,chance=0.3 for a protocol's fault point");
    if (has_folders) return;
    app.add_flag_callback(
           "--no-faults", [&] { settings.faults.emplace(); }, "Run without any")
        ->excludes(fault);
  });
  if (has_folders || !is_free(app, "--thresholds")) return;
  add_number<std::uint64_t>(app, "--thresholds", settings.engine.thresholds,
                            "Draws the sizes at which engines change paths; 0 keeps those of `run`")
      ->group("Engine");
}

void add_cluster_options(CLI::App& app, Settings& settings) {
  ClusterSettings& cluster = settings.cluster;
  under(app, cluster_heading, [&] {
    add_text(
        app, "--coordinator", "HOST:PORT",
        [&](const std::string& text) {
          cluster.coordinator =
              net::parse_address(text, "--coordinator", net::default_coordinator_port);
        },
        "Be one worker of a cluster, whose worker 0 listens there");
    add_number<std::uint32_t>(app, "--worker-id", cluster.worker_id,
                              "From 0 (default: from mpirun, Slurm or Kubernetes)", 0,
                              sim::max_workers - 1);
    add_path(app, "--secret-file", "FILE", cluster.secret_file,
             "The workers' shared secret, in place of WEFT_SECRET");
    app.add_flag("--no-encryption", cluster.is_unencrypted, "Only authenticate the links");
    add_path(app, "--interface", "NAME", cluster.interface, "The network card to take links on");
    add_path(app, "--advertise", "HOST", cluster.advertised,
             "The name or address by which peers reach this worker");
    add_duration(app, "--join-timeout", cluster.join_timeout,
                 "How long to wait for all workers (default 5min)");
    add_path(app, "--hosts", "FILE", cluster.hosts,
             "Start a worker on each of its hosts, over ssh");
    add_path(app, "--ssh", "COMMAND", cluster.ssh, "In place of plain ssh, such as 'ssh -p 2222'");
    app.add_flag("--tethered", cluster.is_tethered)
        ->group("");  // For the workers that --hosts starts.
  });
  under(app, log_heading, [&] {
    // They act at once, since other options may warn as they are taken.
    add_choice(app, log_level_names, log_settings().level, "Default: warning. One of")
        ->trigger_on_parse();
    add_choice(app, log_format_names, log_settings().format, "Default: text. One of")
        ->trigger_on_parse();
  });
}

void add_metrics_option(CLI::App& app, Settings& settings) {
  const auto take = [&](const std::string& text) {
    const bool is_port = text.find(':') == std::string::npos;
    settings.metrics = net::parse_address(is_port ? "127.0.0.1:" + text : text, "--metrics");
  };
  add_text(app, "--metrics", "[HOST:]PORT", take,
           "Serve /metrics for Prometheus; without HOST, on the loopback")
      ->group(log_heading);
}

void add_top_option(CLI::App& app, Settings& settings) {
  if (!is_free(app, "--top")) return;
  add_number<std::uint32_t>(app, "--top", settings.top,
                            "Without -o: how many rows to show (default 10)", 0, 1'000'000)
      ->group(output_heading);
}

void add_result_options(CLI::App& app, Settings& settings) {
  under(app, output_heading, [&] {
    add_path(app, "-o,--output", "PATH", settings.output,
             "The result: a .tsv or .csv file, or -; for a model, a folder");
    add_path(app, "--history", "FILE", settings.history,
             "Write what each update read and wrote, as JSON Lines");
  });
}

void add_view_options(CLI::App& app, Settings& settings) {
  under(app, output_heading, [&] {
    add_path(app, "--report", "FILE", settings.report, "Write a page of HTML that shows the run");
    add_path(app, "--trace", "FILE", settings.trace, "Write the run as JSON, for Perfetto");
  });
}

void add_property_option(CLI::App& app, Settings& settings) {
  add_repeated(
      app, "--property", "NAME",
      [&](const std::string& name) { settings.properties.push_back(property_names.parse(name)); },
      "May be repeated (default: all that are promised):\n" + wrapped(join(property_names.names)))
      ->group(output_heading);
}

}  // namespace weft
