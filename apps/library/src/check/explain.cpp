#include "check/explain.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "check/judge.hpp"
#include "check/names.hpp"
#include "check/oracles/whole_program.hpp"

namespace weft {
namespace {

constexpr std::size_t most_edges_told = 24;

/// The message of a failed job starts in lower case.
std::string as_sentences(std::string account) {
  if (account.starts_with("the ")) account[0] = 'T';
  return account;
}

std::string edges_in_words(const Scenario& scenario) {
  const std::vector<InlineGraph::Edge>& edges = scenario.graph.edges;
  if (edges.empty()) return "";
  const bool is_directed = scenario.job.load.directed && !scenario.program().needs_undirected;
  std::string text = "The graph:\n";
  const std::size_t told = edges.size() <= most_edges_told ? edges.size() : most_edges_told / 4;
  for (const auto& [source, target, weight] : std::span(edges).first(told)) {
    if (source == target && !scenario.job.load.keep_self_loops) {
      const auto links_it = [&, &lone = source](const InlineGraph::Edge& edge) {
        return (edge.source == lone) != (edge.target == lone);
      };
      if (std::ranges::none_of(edges, links_it))
        text += fmt::format("  {}, without edges\n", source);
      continue;
    }
    text += fmt::format("  {} {} {}{}\n", source, is_directed ? "->" : "--", target,
                        scenario.program().reads_weights ? fmt::format(", weight {}", weight) : "");
  }
  if (told < edges.size()) text += fmt::format("  and {} more rows\n", edges.size() - told);
  return text;
}

std::string values_in_words(const Scenario& scenario, const RunRecord& record) {
  if (scenario.graph.edges.empty() || scenario.graph.edges.size() > most_edges_told) return "";
  const WholeProgram whole(scenario);
  if (whole.graph().size() > most_vertices_told) return "";
  GraphData first;
  if (whole.program().gas || whole.program().make_stepper) {
    const std::unique_ptr<detail::PlainProgram> plain = whole.make();
    for (const LocalId vertex : whole.graph().locals) {
      plain->init(vertex);
      first[{whole.id_of(vertex)}] = plain->value_of(vertex);
    }
  } else {
    first = SerialInterpreter(whole.shard().graph, whole.program()).data();
  }
  std::string of_vertices;
  std::string of_edges;
  for (const auto& [datum, bytes] : first) {
    const auto shown = [&, &at = datum](ByteView value) {
      return show_tree(whole.tree_at(at, value).value_or(ValueTree()));
    };
    std::string& text = datum.edge == 0 ? of_vertices : of_edges;
    text += datum.edge == 0 ? fmt::format("  vertex {}: ", datum.source)
                            : fmt::format("  edge {} to {}: ", datum.source, datum.target);
    text += shown(bytes);
    if (const auto last = record.data.find(datum); last != record.data.end())
      text += last->second == bytes ? ", unchanged" : ", then " + shown(last->second);
    text += '\n';
  }
  return fmt::format("The values at the start{}:\n{}{}", record.data.empty() ? "" : " and the end",
                     of_vertices, of_edges);
}

/// Whether the run recovered, and is right without its faults.
bool needs_its_recovery(const Violation& violation, const RunRecord& record) {
  if (record.report.recoveries == 0 && !record.began_from_snapshot) return false;
  Scenario calm = calmed(violation.scenario);
  calm.properties = violation.scenario.properties;
  calm.cluster.order = violation.scenario.cluster.order;
  return judge_run(calm, run_scenario(calm)).flaws.empty();
}

}  // namespace

std::string explain(const Violation& violation, const RunRecord& record) {
  const Scenario& scenario = violation.scenario;
  std::string text = as_sentences(violation.account);
  try {
    if (needs_its_recovery(violation, record)) {
      text +=
          "It goes wrong only after a recovery. A snapshot holds each Value, EdgeValue and "
          "waiting\n"
          "message, and nothing else. Look for state outside Value, such as a mutable field or a "
          "static.\n";
    }
    text += edges_in_words(scenario);
    text += values_in_words(scenario, record);
    text += names_mentioned(text, scenario);
  } catch (...) {  // Outside any fiber. The account already says that the program throws.
    return text;
  }
  return text;
}

std::string explain(const Violation& violation, bool in_process) {
  std::string text = as_sentences(violation.account) + edges_in_words(violation.scenario);
  if (ends_its_process(violation.symptom)) return text;
  const auto in_full = [&] {
    const bool ends = violation.symptom != Symptom::livelock;
    return explain(violation, ends ? run_scenario(violation.scenario) : RunRecord());
  };
  if (in_process) return in_full();
  net::run_isolated(
      1, 1, [&](std::uint64_t, net::Pulse&) { return encode(in_full()); },
      [&](std::uint64_t, const net::TaskEnd& end) {
        if (!end.outcome.result.empty()) text = decode<std::string>(end.outcome.result);
        return true;
      });
  return text;
}

}  // namespace weft
