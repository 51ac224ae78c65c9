// Written as text, and not through a TOML library, for the sake of order, comments and line breaks.
#include <fmt/core.h>

#include <charconv>

#include "weft/apps/choice.hpp"
#include "weft/apps/scenario_file.hpp"
#include "weft/core/durations.hpp"

namespace weft {
namespace {

constexpr std::size_t line_width = 100;

std::string escaped(std::string_view text, bool keeps_lines = false) {
  std::string out;
  for (const char c : text) {
    const bool is_control = static_cast<unsigned char>(c) < ' ' || c == 0x7f;
    if (c == '"' || c == '\\') out += '\\';
    out += is_control && !(keeps_lines && c == '\n') ? fmt::format("\\u{:04x}", int{c})
                                                     : std::string(1, c);
  }
  return out;
}

std::string in_quotes(std::string_view text) { return '"' + escaped(text) + '"'; }

template <class Number>
bool reads_back_as(const std::string& text) {
  Number number{};
  std::from_chars(text.data(), text.data() + text.size(), number);
  return fmt::format("{}", number) == text;
}

std::string id_of(const std::string& text) {
  return reads_back_as<std::int64_t>(text) ? text : in_quotes(text);
}

std::string value_of(const std::string& text) {
  const bool is_real = text.find_first_of(".e") != std::string::npos && reads_back_as<double>(text);
  return is_real ? text : id_of(text);
}

/// `items` are spelt already.
std::string list_of(const std::string& key, const std::vector<std::string>& items) {
  std::string whole = fmt::format("{} = [{}]\n", key, join(items));
  if (whole.size() <= line_width) return whole;
  std::string text = key + " = [";
  std::size_t column = line_width;
  for (const std::string& item : items) {
    if (column + item.size() + 2 > line_width) {
      text += "\n ";
      column = 1;
    }
    text += ' ' + item + ',';
    column += item.size() + 2;
  }
  return text + "\n]\n";
}

struct Section {
  std::string text;

  void add(std::string_view key, const std::string& value) {
    text += fmt::format("{} = {}\n", key, value_of(value));
  }
  void add_switch(std::string_view key, bool is_on) {
    if (is_on) text += fmt::format("{} = true\n", key);
  }
  void add_path(std::string_view key, const std::string& path) {
    if (!path.empty()) text += fmt::format("{} = {}\n", key, in_quotes(path));
  }
};

Section section_of(const std::vector<Invocation::Option>& options) {
  Section section;
  for (auto next = options.begin(); next != options.end();) {
    const auto& [flag, value, is_switch] = *next;
    std::vector<std::string> values;
    for (; next != options.end() && next->flag == flag; ++next)
      values.push_back(value_of(next->value));
    const std::string key = flag.substr(flag.rfind("--") + 2);
    if (values.size() > 1)
      section.text += list_of(key, values);
    else
      is_switch ? section.add_switch(key, value == "on") : section.add(key, value);
  }
  return section;
}

bool is_built_in(const sim::Profile& profile) {
  sim::FileSystem none;
  return std::ranges::count(sim::builtin_profile_names(), profile.name) > 0 &&
         sim::find_profile(profile.name, none).text == profile.text;
}

void add_engine(Section& run, const Job& job) {
  const EngineOptions& engine = job.engine;
  run.add("engine", engine.type.name());
  if (job.load.disk) run.add("memory", std::to_string(job.load.disk->memory_bytes));
  if (engine.type.declared.takes_consistency ||
      (job.load.disk && engine.consistency == Consistency::full))
    run.add("consistency", consistency_names.name(engine.consistency));
  if (engine.type.has_queues()) run.add("scheduler", engine.scheduler.name);
  if (engine.type.has_pipeline()) run.add("pipeline", std::to_string(engine.pipeline));
  if (engine.type.declared.bounds_staleness && !job.invocation.has_option("--staleness"))
    run.add("staleness", std::to_string(engine.staleness));
  run.add_switch("delta-cache", engine.delta_cache);
  if (engine.thresholds.number != 0)
    run.add("thresholds", std::to_string(engine.thresholds.number));
  if (job.invocation.iterations) run.add("iterations", std::to_string(*job.invocation.iterations));
}

void add_loading(Section& run, const LoadOptions& load, bool is_inline) {
  if (load.cut != Cut::file && load.cut_is_given) run.add("partition", cut_names.name(load.cut));
  if (load.cut == Cut::file && !is_inline) run.add_path("partition", load.parts_file);
  if (load.limits.loaders && is_greedy(load.cut))
    run.add("loaders", std::to_string(*load.limits.loaders));
  run.add_switch("undirected", !load.directed);
  run.add_switch("directed", load.directed && load.direction_is_given);
  run.add_switch("keep-duplicates", load.keep_duplicates);
  run.add_switch("keep-self-loops", load.keep_self_loops);
  const InputOptions& input = load.input;
  run.add_path("vertex-table", input.vertex_table);
  if (is_inline && input.comments && !input.vertex_table.empty())
    run.add("comments", *input.comments);
  if (load.merge) run.add("merge", merge_names.name(*load.merge));
  if (is_inline) return;
  if (!input.weight.empty()) run.add("weight", input.weight);
  run.add_switch("raw-ids", input.raw_ids);
  if (!input.where.empty()) run.add("where", input.where);
  if (input.format != Format::detect) run.add("format", format_names.name(input.format));
  if (!input.columns.empty()) run.add("columns", join(input.columns, ","));
  if (input.header) run.add_switch(*input.header ? "header" : "no-header", true);
  run.add_switch("use-labels", input.use_labels);
  run.add_switch("no-weights", input.ignores_weights);
  if (input.decimal_mark) run.add("decimal", input.decimal_mark == '.' ? "point" : "comma");
  if (input.comments) run.add("comments", *input.comments);
}

void add_trouble(Section& run, const Job& job, bool is_real) {
  const SnapshotOptions& snapshots = job.snapshots;
  if (is_real) {
    run.add_path("snapshot-dir", snapshots.folder);
    run.add_path("resume", snapshots.resume);
    if (!snapshots.folder.empty() && !snapshots.every)
      run.add("mtbf", spell_duration(snapshots.mtbf));
  }
  if (snapshots.every) run.add("snapshot-every", spell_duration(*snapshots.every));
  if (snapshots.asynchronous) run.add("snapshot-mode", "async");
  if (job.failure_timeout) run.add("failure-timeout", spell_duration(*job.failure_timeout));
  std::vector<std::string> faults;
  faults.reserve(job.faults.size());
  for (const Fault& fault : job.faults) faults.push_back(in_quotes(spell(fault)));
  if (!faults.empty()) run.text += list_of("fault", faults);
}

void add_limits(Section& run, const CheckLimits& limits) {
  const auto add = [&](std::string_view key, const auto& limit) {
    if (limit) run.add(key, fmt::format("{}", *limit));
  };
  add("relative-tolerance", limits.relative_tolerance);
  add("absolute-tolerance", limits.absolute_tolerance);
  add("max-updates", limits.max_updates);
  add("hang-seconds", limits.hang_seconds);
}

std::string spell_run(const Scenario& scenario, bool is_real) {
  const sim::Cluster& cluster = scenario.cluster;
  const Job& job = scenario.job;
  Section run{"\n[run]\n"};
  add_engine(run, job);
  if (!is_real && is_built_in(cluster.profile)) run.add("sim", cluster.profile.name);
  run.add("workers", std::to_string(cluster.workers));
  if (cluster.threads != 0) run.add("threads", std::to_string(cluster.threads));
  run.add("seed", std::to_string(cluster.seed));
  add_loading(run, job.load, !scenario.graph.edges.empty());
  add_trouble(run, job, is_real);
  if (is_real) {
    run.add_path("output", job.output);
    run.add_path("history", job.history);
    return run.text;
  }
  add_limits(run, scenario.limits);
  std::vector<std::string> names;
  names.reserve(scenario.properties.size());
  for (const Property property : scenario.properties)
    names.push_back(in_quotes(property_names.name(property)));
  return run.text + list_of("property", names);
}

std::string spell_graph(const Scenario& scenario) {
  std::vector<std::string> items;
  const auto flush = [&](const char* key) {
    return items.empty() ? "" : list_of(key, std::exchange(items, {}));
  };
  for (const auto& [source, target, weight] : scenario.graph.edges) {
    items.push_back(fmt::format("[{}, {}{}]", id_of(source), id_of(target),
                                weight == 1 ? "" : fmt::format(", {}", weight)));
  }
  std::string text = "\n[graph]\n" + flush("edges");
  for (const auto& [vertex, part] : scenario.graph.parts)
    items.push_back(fmt::format("[{}, {}]", id_of(vertex), part));
  text += flush("parts");
  if (!scenario.graph.edges.empty()) return text;
  for (const std::string& path : scenario.job.load.input.paths) items.push_back(in_quotes(path));
  return text + flush("input");
}

std::string format_order(const sim::Order& order) {
  if (const auto* priorities = std::get_if<sim::Priorities>(&order))
    return fmt::format("\n[order]\ndepth = {}\nsteps = {}\n", priorities->depth, priorities->steps);
  const auto* const moves = std::get_if<sim::Moves>(&order);
  if (moves == nullptr) return "";
  std::vector<std::string> items;
  items.reserve(moves->size());
  for (const sim::Move& move : *moves) items.push_back(in_quotes(sim::format_move(move)));
  return "\n[order]\n" + list_of("moves", items);
}

}  // namespace

std::string spell_scenario(const Scenario& scenario, const std::optional<Expectation>& expected) {
  const Invocation& invocation = scenario.job.invocation;
  const std::string order = format_order(scenario.cluster.order);
  std::string text = fmt::format(
      "# A Weft {}. Its settings are flags of the command line.\nversion = {}\nprogram = {}\n",
      expected ? "scenario, for `replay`" : "job, as it was recorded",
      order.empty() ? 1 : scenario_version, in_quotes(invocation.program));
  const Section options = section_of(invocation.options);
  if (!options.text.empty()) text += "\n[options]\n" + options.text;
  text += spell_run(scenario, !expected) + spell_graph(scenario) + order;
  if (!expected) return text;
  if (const sim::Profile& profile = scenario.cluster.profile; !is_built_in(profile))
    text += "\n[profile]\ntoml = \"\"\"\n" + escaped(profile.text, true) + "\"\"\"\n";
  text += fmt::format("\n[expect]\nviolation = \"{}\"\n",
                      expected->violation ? property_names.name(*expected->violation) : "none");
  if (expected->trace_hash)
    text += fmt::format("trace_hash = \"{:016x}\"\n", *expected->trace_hash);
  return text;
}

}  // namespace weft
