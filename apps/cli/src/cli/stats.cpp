#include "cli/stats.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "operate/kept_warnings.hpp"
#include "weft/net/launch.hpp"

namespace weft {
namespace {

using OrderedJson = nlohmann::ordered_json;

std::string text_of(const OrderedJson& json) {
  return json.dump(2, ' ', false, OrderedJson::error_handler_t::replace) + '\n';
}

OrderedJson json_of(const Figure& figure) {
  if (figure.kind == Figure::Kind::list) return figure.values;
  if (figure.kind == Figure::Kind::word) return figure.texts.at(0);
  if (figure.kind == Figure::Kind::matrices) {
    OrderedJson by_name = OrderedJson::object();
    for (std::size_t i = 0; i < figure.values.size(); ++i)
      by_name[figure.texts.at(i / 9)][i % 9 / 3][i % 3] = figure.values[i];
    return by_name;
  }
  const double value = figure.values.at(0);
  if (figure.kind == Figure::Kind::flag) return value != 0;
  return figure.kind == Figure::Kind::count ? OrderedJson(static_cast<std::uint64_t>(value))
                                            : OrderedJson(value);
}

void add_protocol_stats(const Job& job, const EngineResult& result, OrderedJson& stats) {
  const auto is_on_protocol = [](const Job& one) { return one.engine.type.is_protocol; };
  if (!is_on_protocol(job) && std::ranges::none_of(job.further, is_on_protocol)) return;
  if (job.engine.type.declared.bounds_staleness) stats["staleness"] = job.engine.staleness;
  stats["aborts"] = result.aborts;
  stats["counters"] = OrderedJson::object();
  for (const auto& [name, count] : result.counters) stats["counters"][name] = count;
}

}  // namespace

double replication_factor(const GraphFacts& graph) {
  return static_cast<double>(graph.replicas) / static_cast<double>(graph.vertices);
}

double edge_balance(const GraphFacts& graph, std::uint32_t workers) {
  if (graph.edges == 0) return 1;
  return static_cast<double>(graph.largest_shard_edges) * workers /
         static_cast<double>(graph.edges);
}

std::string job_stats(const Job& job, const Finished& finished, double host_seconds,
                      std::optional<int> violations) {
  const JobReport& report = finished.report;
  OrderedJson stats{{"vertices", report.graph.vertices},
                    {"edges", report.graph.edges},
                    {"merged_edges", report.graph.merged_edges},
                    {"dropped_self_loops", report.graph.dropped_loops},
                    {"workers", finished.workers},
                    {"threads", finished.threads},
                    {"load_seconds", report.load_seconds},
                    {"compute_seconds", report.compute_seconds},
                    {"host_seconds", host_seconds},
                    {"iterations", report.engine.supersteps},
                    {"updates", report.engine.updates},
                    {"replication_factor", replication_factor(report.graph)},
                    {"edge_balance", edge_balance(report.graph, finished.workers)},
                    {"cut_edges", report.graph.held_edges - report.graph.edges},
                    {"bytes_sent", report.bytes_sent},
                    {"peak_memory_bytes", finished.peak_memory_bytes},
                    {"faults", job.faults.size()},
                    {"faults_struck", report.faults_struck},
                    {"snapshots", report.snapshots},
                    {"recoveries", report.recoveries},
                    {"restored_updates", report.restored_updates},
                    {"result", OrderedJson::object()}};
  for (const Figure& figure : report.summary.figures)
    stats["result"][figure.name] = json_of(figure);
  for (const ProgramReport& program : report.programs) {
    OrderedJson& result = stats["result"][program.name] = OrderedJson::object();
    for (const Figure& figure : program.figures) result[figure.name] = json_of(figure);
    stats["programs"][program.name] = {{"engine", program.engine},
                                       {"iterations", program.supersteps},
                                       {"updates", program.updates},
                                       {"compute_seconds", program.compute_seconds}};
  }
  stats["warnings"] = kept_warnings();
  // These are printed last, below the summary.
  for (const std::string& warning : report.summary.warnings) stats["warnings"].push_back(warning);
  if (job.plan) stats["engine"] = job.engine.type.name();
  add_protocol_stats(job, report.engine, stats);
  if (job.load.disk) {
    stats["shard_bytes"] = report.input.shard_bytes;
    stats["shards_reused"] = report.input.shards_are_reused;
    stats["intervals_read"] = report.engine[Path::interval_read];
    stats["intervals_skipped"] = report.engine[Path::interval_skipped];
  }
  if (!job.plan) {
    stats["result"] = {{"max_in_degree", report.degrees.most_in},
                       {"max_out_degree", report.degrees.most_out},
                       {"isolated_vertices", report.degrees.isolated}};
  }
  if (finished.simulation) {
    if (!finished.simulation->profile.empty()) stats["profile"] = finished.simulation->profile;
    stats["trace_hash"] = fmt::format("{:016x}", finished.simulation->trace.hash);
    stats["events"] = finished.simulation->trace.events;
  }
  if (violations) stats["violations"] = *violations;
  return text_of(stats);
}

std::string snapshot_stats(std::uint64_t snapshots, double host_seconds) {
  return text_of(
      {{"snapshots", snapshots}, {"host_seconds", host_seconds}, {"warnings", kept_warnings()}});
}

std::string check_stats(const Findings& findings, double host_seconds,
                        const std::vector<ModelFindings>& models) {
  OrderedJson stats{
      {"seeds", findings.seeds},
      {"violations", findings.violations},
      {"updates_checked", findings.updates_checked},
      {"faults", findings.faults},
      {"faults_struck", findings.faults_struck},
      {"seeds_given_up", findings.refused + findings.too_slow},
      {"exercised", OrderedJson::object()},
      {"snapshots", findings.snapshots},
      {"recoveries", findings.recoveries},
      {"host_seconds", host_seconds},
      {"peak_memory_bytes", std::max(net::peak_memory_bytes(), findings.peak_memory_bytes)},
      {"warnings", kept_warnings()}};
  for (const Property property : findings.properties)
    stats["exercised"][property_names.name(property)] = findings.exercised.at(raw(property));
  for (const ModelFindings& row : models)
    stats["models"][consistency_names.name(row.model)] = row.findings.violations;
  if (!models.empty()) {
    const ModelFindings& deciding = deciding_model(models);
    stats["weakest_safe"] =
        deciding.is_safe ? OrderedJson(consistency_names.name(deciding.model)) : OrderedJson();
  }
  if (findings.coverage) {
    stats["seeds"] = 1;
    stats["schedules"] = findings.seeds;
    stats["complete"] = findings.coverage->is_complete;
  }
  if (findings.first) {
    stats["first_seed"] = findings.first->scenario.cluster.seed;
    stats["runs_to_first_violation"] = findings.runs_to_first_violation;
  }
  if (findings.shrunk) {
    const Scenario& scenario = findings.shrunk->scenario;
    if (!scenario.graph.edges.empty()) stats["shrunk_vertices"] = scenario.graph.vertices().size();
    stats["shrunk_faults"] = scenario.job.faults.size();
  }
  return text_of(stats);
}

std::string generator_stats(std::uint64_t edges, double host_seconds) {
  return text_of({{"edges_written", edges},
                  {"host_seconds", host_seconds},
                  {"peak_memory_bytes", net::peak_memory_bytes()}});
}

}  // namespace weft
