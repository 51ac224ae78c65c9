#include "cli/summary.hpp"

#include <fmt/core.h>

#include <cmath>

#include "cli/stats.hpp"
#include "weft/core/join.hpp"

namespace weft {

std::string counted(std::uint64_t count, std::string_view one, std::string_view many) {
  if (count == 1) return fmt::format("1 {}", one);
  return fmt::format("{} {}{}", grouped(count), many.empty() ? one : many, many.empty() ? "s" : "");
}

std::string size_of(std::uint64_t bytes) {
  auto size = static_cast<double>(bytes);
  for (const char* unit : {"bytes", "kB", "MB", "GB"}) {
    if (size < 999.5) return fmt::format("{:.3g} {}", size, unit);
    size /= 1000;
  }
  return fmt::format("{:.1f} TB", size);
}

std::string time_of(double seconds) {
  return seconds < 0.9995 ? fmt::format("{:.3g} ms", 1000 * seconds)
                          : fmt::format("{:.2f} s", seconds);
}

std::string line(std::string_view label, std::string_view text) {
  return fmt::format("{:<10} {}\n", label, text);
}

std::string describe_input(const InputFacts& input) {
  std::string text =
      line("input", fmt::format("{}, {}", counted(input.files, "file"), size_of(input.bytes)));
  for (const std::string& format : input.formats) text += line("format", format);
  if (!input.rows.weight.empty()) text += line("weight", input.rows.weight);
  if (!input.rows.vertex_table.empty()) text += line("table", input.rows.vertex_table);
  if (!input.first_name.empty()) text += line("ids", "names, because of " + input.first_name);
  if (input.real_ids > 0)
    text += line("ids", counted(input.real_ids, "id") + " such as 2.0 read as whole numbers");
  if (input.legacy_ids > 0) {
    text +=
        line("encoding", counted(input.legacy_ids, "id") + " not in UTF-8, read as Windows-1252");
  }
  if (input.two_way_edges > 0)
    text +=
        line("direction", counted(input.two_way_edges, "undirected edge") + " read as two each");
  for (const std::string& edge : input.rows.first_edges)
    text += line(&edge == input.rows.first_edges.data() ? "first" : "", edge);
  if (!input.parts.empty()) text += line("parts", input.parts);
  return text;
}

std::string describe_size(const GraphFacts& graph) {
  return line("graph", fmt::format("{}, {}", counted(graph.vertices, "vertex", "vertices"),
                                   counted(graph.edges,
                                           graph.directed ? "directed edge" : "undirected edge")));
}

std::string describe_left_out(const InputFacts& input, const GraphFacts& graph) {
  const std::optional<std::uint64_t>& failed = input.rows.failed;
  return line("left out",
              fmt::format("{}{}, {}, {}", failed ? counted(*failed, "row") + " by --where, " : "",
                          counted(graph.merged_edges, "repeated edge"),
                          counted(graph.dropped_loops, "self loop"),
                          counted(input.comment_lines, "comment line")));
}

std::string describe_cut(const GraphFacts& graph, std::uint32_t parts, std::string_view part) {
  const std::uint64_t cut_edges = graph.held_edges - graph.edges;
  return line("cut", fmt::format("{:.2f} replicas a vertex, largest {} {:.2f} times the mean{}",
                                 replication_factor(graph), part, edge_balance(graph, parts),
                                 cut_edges > 0 ? ", " + counted(cut_edges, "edge") + " cut" : ""));
}

namespace {

std::string describe_graph(const Job& job, const JobReport& report) {
  const GraphFacts& graph = report.graph;
  const bool directed = graph.directed;
  std::string text = describe_size(graph) + describe_left_out(report.input, graph);
  if (job.plan) return text;
  const DegreeFacts& degrees = report.degrees;
  const double mean =
      (directed ? 1 : 2) * static_cast<double>(graph.edges) / static_cast<double>(graph.vertices);
  const auto spread = [&](std::uint64_t most, std::uint64_t without) {
    return fmt::format("mean {:.2f}, largest {}, zero at {}", mean, grouped(most),
                       counted(without, "vertex", "vertices"));
  };
  if (!directed) return text + line("degree", spread(degrees.most_in, degrees.isolated));
  return text + line("in-degree", spread(degrees.most_in, degrees.without_in)) +
         line("out-degree", spread(degrees.most_out, degrees.without_out));
}

std::string spell(const Figure& figure) {
  if (figure.kind == Figure::Kind::word) return figure.texts.at(0);
  if (figure.kind == Figure::Kind::matrices) return grouped(figure.texts.size()) + ", in --stats";
  std::vector<std::string> words;
  for (const double value : figure.values) {
    if (figure.kind == Figure::Kind::flag) return value != 0 ? "yes" : "no";
    if (figure.kind == Figure::Kind::count) return grouped(static_cast<std::uint64_t>(value));
    words.push_back(std::abs(value) >= 1e6 && std::abs(value) < 1e15
                        ? fmt::format("{:.0f}", value)
                        : fmt::format("{:.6g}", value));
  }
  return join(words);
}

std::string describe_program(const ProgramReport& program) {
  std::vector<std::string> words{program.engine + " engine", counted(program.updates, "update"),
                                 time_of(program.compute_seconds)};
  for (const Figure& figure : program.figures) words.push_back(figure.name + ' ' + spell(figure));
  return line(program.name, join(words));
}

std::string describe_engine(const EngineOptions& engine) {
  const protocol::Declaration& declared = engine.type.declared;
  std::vector<std::string> words{declared.name};
  if (declared.takes_consistency)
    words.push_back(consistency_names.name(engine.consistency) + " consistency");
  if (declared.bounds_staleness) words.push_back(fmt::format("staleness {}", engine.staleness));
  return join(words);
}

std::string describe_counters(const EngineResult& result) {
  std::vector<std::string> words;
  words.reserve(result.counters.size());
  for (const auto& [name, count] : result.counters) words.push_back(name + ' ' + grouped(count));
  return words.empty() ? "" : line("counters", join(words));
}

std::string describe_run(const Job& job, const Finished& finished) {
  const JobReport& report = finished.report;
  const std::optional<Simulation>& simulation = finished.simulation;
  std::string text = line(
      "ran on",
      fmt::format("{} of {}", counted(finished.workers, simulation ? "simulated worker" : "worker"),
                  counted(finished.threads, "thread")));
  if (simulation) {
    text += line("profile", simulation->profile + (simulation->caveat.empty() ? "" : ": ") +
                                simulation->caveat);
  }
  if (finished.workers > 1) text += describe_cut(report.graph, finished.workers, "shard");
  std::vector<std::string> times{"load " + time_of(report.load_seconds)};
  for (const ProgramReport& program : report.programs) text += describe_program(program);
  if (!report.programs.empty()) {
    times.push_back("compute " + time_of(report.compute_seconds));
  } else if (job.plan) {
    const EngineType& type = job.engine.type;
    text += line("engine", describe_engine(job.engine));
    std::vector<std::string> work{counted(report.engine.updates, "update"),
                                  size_of(report.bytes_sent) + " sent"};
    if (report.engine.aborts > 0)
      work.insert(work.begin() + 1, counted(report.engine.aborts, "abort"));
    if (!type.is_on_disk && (!type.has_queues() || type.declared.bounds_staleness)) {
      const char* const unit = type.has_queues()       ? "round"
                               : type.has_supersteps() ? "superstep"
                                                       : "sweep";
      work.insert(work.begin(), counted(report.engine.supersteps, unit));
    }
    if (job.load.disk) {
      const bool in_supersteps = job.engine.type.has_supersteps();
      work.front() = (in_supersteps ? counted(report.engine.supersteps, "superstep")
                                    : counted(report.engine.supersteps, "pass", "passes")) +
                     ", " + work.front();
      work.back() = fmt::format("{} read, {} skipped",
                                counted(report.engine[Path::interval_read], "interval"),
                                grouped(report.engine[Path::interval_skipped]));
      text += line("shards", fmt::format("{}, {}{}", size_of(report.input.shard_bytes),
                                         report.input.shards_are_reused ? "reused" : "built",
                                         simulation ? "" : " in " + job.load.disk->folder));
    }
    text += line("work", join(work)) + describe_counters(report.engine);
    if (job.snapshots.is_used() || report.recoveries > 0) {
      text +=
          line("safety", fmt::format("{}, {}, {} restored", counted(report.snapshots, "snapshot"),
                                     counted(report.recoveries, "recovery", "recoveries"),
                                     counted(report.restored_updates, "update")));
    }

    for (const Figure& figure : report.summary.figures) text += line(figure.name, spell(figure));
    times.push_back("compute " + time_of(report.compute_seconds));
  }
  return text + line("time", join(times) + (simulation ? " (simulated)" : ""));
}

std::string describe_preview(const PreviewRows& preview) {
  std::string text = preview.unreached > 0
                         ? line("unreached", counted(preview.unreached, "vertex", "vertices"))
                         : "";
  if (preview.cells.size() < 2) return text;
  std::vector<std::size_t> widths(preview.cells.front().size());
  for (const std::vector<std::string>& row : preview.cells) {
    for (std::size_t i = 0; i + 1 < row.size(); ++i)
      widths[i] = std::max(widths[i], row[i].size() + 2);
  }
  text += '\n';
  for (const std::vector<std::string>& row : preview.cells) {
    for (std::size_t i = 0; i < row.size(); ++i) text += fmt::format("{:<{}}", row[i], widths[i]);
    text += '\n';
  }
  return text;
}

}  // namespace

std::string grouped(std::uint64_t number) {
  return number < 1000 ? std::to_string(number)
                       : fmt::format("{},{:03}", grouped(number / 1000), number % 1000);
}

std::string summarize(const Job& job, const Finished& finished) {
  return describe_input(finished.report.input) + describe_graph(job, finished.report) +
         describe_run(job, finished) + describe_preview(finished.report.preview) +
         finished.report.summary.text;
}

}  // namespace weft
