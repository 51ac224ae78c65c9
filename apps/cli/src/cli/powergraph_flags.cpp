#include "cli/powergraph_flags.hpp"

#include <map>
#include <sstream>

#include "cli/outputs.hpp"
#include "weft/net/host_storage.hpp"

namespace weft {
namespace {

constexpr const char* powergraph_heading = "As in PowerGraph";

using Translate = std::function<std::string(const std::string&)>;

bool has_flag(const CLI::App& app, const std::string& flag) {
  return app.get_option_no_throw(flag) != nullptr;
}

/// Acts as if `own_flag` had been given this value. `source` is what the user wrote in its place.
void give_in_place(CLI::App& app, const std::string& source, const std::string& own_flag,
                   const std::string& value) {
  CLI::Option& own = *app.get_option(own_flag);
  if (own.count() > 0 && own.get_positional()) {
    throw InputError(fmt::format(
        "give {} or {}, not both: \"{}\" is taken for an input (a switch takes its value after =, "
        "as in --directed=false)",
        source, own_flag, own.results().front()));
  }
  if (own.count() > 0) throw InputError(fmt::format("give {} or {}, not both", source, own_flag));
  own.add_result(value);
  // A flag of several programs passes the value on again, to flags that are declared after it.
  for (CLI::Option* option : app.get_options()) {
    if (option->get_group() == powergraph_heading) break;
    if (option->count() > 0 && !option->get_callback_run()) option->run_callback();
  }
}

/// With factorized=false, PowerGraph's asynchronous engine keeps neighbours from running together.
void make_serializable(CLI::App& app, const Settings& settings) {
  const EngineType* const given = settings.engine.engine();
  if (given != nullptr &&
      (!given->has_queues() || given->runs_scopes || given->declared.is_exclusive))
    throw InputError("--engine_opts: factorized=false is only for --engine asynchronous");
  app.get_option("--engine")->clear();
  give_in_place(app, "--engine_opts", "--engine", "async-serializable");
}

void take_engine_options(CLI::App& app, const Settings& settings, std::string text) {
  std::ranges::replace_if(text, [](char c) { return c == ',' || c == ';'; }, ' ');
  std::istringstream pairs(text);
  bool is_factorized = true;
  for (std::string pair; pairs >> pair;) {
    const std::size_t equals = pair.find('=');
    if (equals == std::string::npos)
      throw InputError(fmt::format("--engine_opts takes KEY=VALUE, not \"{}\"", pair));
    const std::string key = pair.substr(0, equals);
    const std::string value = pair.substr(equals + 1);
    const std::string source = "--engine_opts " + key;
    if (key == "max_iterations") {
      give_in_place(app, source, "--iterations", value);
    } else if (key == "type") {
      give_in_place(app, source, "--engine", value);
    } else if (key == "use_cache") {
      if (truth_of(value, source) && !settings.engine.delta_cache)
        give_in_place(app, source, "--delta-cache", "true");
    } else if (key == "factorized") {
      is_factorized = truth_of(value, source);
    } else if (key != "nfibers" && key != "stacksize" && key != "track_task_time") {
      throw InputError(
          fmt::format("--engine_opts: Weft has no \"{}\"; {}", key,
                      key.starts_with("snapshot_")
                          ? "use --snapshot-dir and --snapshot-every"
                          : "it takes max_iterations, type, use_cache and factorized"));
    }
  }
  if (!is_factorized) make_serializable(app, settings);
}

void add_synonyms(CLI::App& app, const std::string& flag,
                  const std::map<std::string, std::string>& synonyms) {
  app.get_option(flag)->transform([synonyms](const std::string& text) {
    const auto found = synonyms.find(text);
    return found == synonyms.end() ? text : found->second;
  });
}

std::string path_or_prefix(const std::string& text) {
  if (text == "-" || net::HostStorage().status(text).kind != FileKind::missing) return text;
  std::string pattern;
  for (const char c : text)
    pattern += c == '*' || c == '?' || c == '[' ? fmt::format("[{}]", c) : std::string(1, c);
  return pattern + '*';
}

std::string cut_of(const std::string& text) {
  const std::string key = "ingress=";
  if (!text.starts_with(key) || text.find_first_of(",; ") != std::string::npos)
    throw InputError("--graph_opts takes only ingress=NAME");
  const std::string name = text.substr(key.size());
  return name == "pds" ? "grid" : cut_names.name(cut_names.parse(name));
}

}  // namespace

void add_powergraph_flags(CLI::App& app, Settings& settings) {
  const auto add = [&](const std::string& flag, const std::string& placeholder,
                       const std::string& help,
                       const std::function<void(const std::string&)>& take) {
    const auto note_and_take = [&settings, flag, take](const std::string& text) {
      if (text.empty()) throw InputError(flag + " must not be empty");
      settings.powergraph_flags.push_back(flag);
      take(text);
    };
    if (!has_flag(app, flag)) add_text(app, flag, placeholder, note_and_take, help);
  };
  const auto add_alias = [&](const std::string& flag, const std::string& placeholder,
                             const std::string& own_flag, const std::string& help,
                             const Translate& translate = std::identity()) {
    if (!has_flag(app, own_flag)) return;
    add(flag, placeholder, help, [&app, flag, own_flag, translate](const std::string& text) {
      give_in_place(app, flag, own_flag, translate(text));
    });
  };
  under(app, powergraph_heading, [&] {
    add_alias("--graph", "PREFIX", "INPUT", "The input, or the start of its files' names",
              path_or_prefix);
    if (has_flag(app, "--rank"))
      add_alias("--matrix", "PREFIX", "INPUT", "The same", path_or_prefix);
    if (has_flag(app, "--topics"))
      add_alias("--corpus", "PREFIX", "INPUT", "The same", path_or_prefix);
    add_alias("--saveprefix", "PREFIX", "--output",
              fmt::format("Write PREFIX{}, without a header", bare_ending),
              [](const std::string& prefix) { return prefix + std::string(bare_ending); });
    add_alias("--ncpus", "N", "--threads", "As --threads");
    add_alias("--tol", "X", "--tolerance", "As --tolerance");
    add_alias("--D", "N", "--rank", "As --rank");
    add_alias("--ntopics", "N", "--topics", "As --topics");
    add_alias("--max_iter", "N", "--iterations", "As --iterations");
    add_alias("--use_delta", "BOOL", "--delta-cache", "If true, as --delta-cache",
              [](const std::string& text) { return truth_of(text, "--use_delta") ? "1" : "0"; });
    add_alias("--graph_opts", "ingress=NAME", "--partition", "As --partition NAME", cut_of);
    add("--engine_opts", "K=V,...", "max_iterations, type, use_cache or factorized",
        [&](const std::string& text) { take_engine_options(app, settings, text); });
  });
  add_synonyms(app, "--engine", {{"synchronous", "sync"}, {"asynchronous", "async"}});
  add_synonyms(app, "--scheduler", {{"queued_fifo", "fifo"}});
}

std::vector<std::string> differences_from_powergraph(const Settings& settings, const Job& job,
                                                     const JobReport& report) {
  std::vector<std::string> warnings;
  const std::string& program = job.description.name;
  const InputOptions& input = settings.load.input;
  if (program == "sssp" && !settings.powergraph_flags.empty()) {
    if (report.graph.directed && !settings.load.direction_is_given)
      warnings.emplace_back(
          "edges lead one way here, and both ways in PowerGraph's sssp; say which with "
          "--directed=true or --directed=false");
    // PowerGraph passes over a third column, and reads a table only if --format names one.
    if (is_table(input.format) && report.input.has_weights && !input.ignores_weights &&
        input.columns.empty() && input.weight.empty())
      warnings.emplace_back(
          "distances add up the file's weights here, and count edges in PowerGraph's sssp; say "
          "which with --columns or --no-weights");
  }
  if (program == "components" && std::ranges::count(settings.powergraph_flags, "--saveprefix") > 0)
    warnings.push_back(settings.output +
                       " has a tab where PowerGraph writes a comma; -o FILE.csv writes commas, "
                       "below a header");
  return warnings;
}

}  // namespace weft
