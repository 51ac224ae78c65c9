#include "weft/apps/scenario.hpp"

#include <fmt/core.h>

#include <set>

#include "weft/apps/choice.hpp"
#include "weft/core/durations.hpp"

namespace weft {

std::vector<std::string> InlineGraph::vertices() const {
  std::vector<std::string> found;
  std::set<std::string_view> seen;
  for (const Edge& edge : edges) {
    for (const std::string* end : {&edge.source, &edge.target}) {
      if (seen.insert(*end).second) found.push_back(*end);
    }
  }
  return found;
}

const Plan& Scenario::plan() const {
  if (!job.plan) throw InvariantError("broken invariant: a scenario has a program");
  return *job.plan;
}

bool Scenario::is_serializable() const { return promises_serial_order(job.engine, program()); }

CheckLimits Scenario::limits_in_force() const {
  CheckLimits all = program().plain.limits;
  const auto take_given = [&](auto... fields) {
    ((all.*fields = limits.*fields ? limits.*fields : all.*fields), ...);
  };
  take_given(&CheckLimits::max_vertices, &CheckLimits::max_id, &CheckLimits::min_weight,
             &CheckLimits::max_weight, &CheckLimits::relative_tolerance,
             &CheckLimits::absolute_tolerance, &CheckLimits::max_updates,
             &CheckLimits::hang_seconds);
  all.whole_weights |= limits.whole_weights;
  return all;
}

std::string Scenario::describe() const {
  std::vector<std::string> words;
  if (!graph.edges.empty()) {
    words.push_back(fmt::format("{} vertices, {} row{} of edges", graph.vertices().size(),
                                graph.edges.size(), graph.edges.size() == 1 ? "" : "s"));
  }
  words.push_back(job.engine.type.name() + " engine");
  words.push_back(fmt::format("{} worker{} on {}", cluster.workers, cluster.workers == 1 ? "" : "s",
                              cluster.profile.name));
  if (!job.load.disk) words.push_back(cut_names.name(job.load.cut) + " cut");
  const EngineType& type = job.engine.type;
  if (type.has_queues()) words.push_back(job.engine.scheduler.name + " scheduler");
  if (type.has_pipeline()) words.push_back(fmt::format("pipeline {}", job.engine.pipeline));
  if (type.declared.bounds_staleness)
    words.push_back(fmt::format("staleness {}", job.engine.staleness));
  if (job.engine.thresholds.number != 0)
    words.push_back(fmt::format("thresholds {}", job.engine.thresholds.number));
  if (job.snapshots.every) {
    words.push_back(fmt::format("{} snapshots every {}",
                                job.snapshots.asynchronous ? "async" : "sync",
                                spell_duration(*job.snapshots.every)));
  }
  for (const Fault& fault : job.faults) words.push_back(spell(fault));
  if (const auto* priorities = std::get_if<sim::Priorities>(&cluster.order))
    words.push_back(fmt::format("priorities of depth {}", priorities->depth));
  if (const auto* moves = std::get_if<sim::Moves>(&cluster.order))
    words.push_back(
        fmt::format("{} move{} in order", moves->size(), moves->size() == 1 ? "" : "s"));
  return join(words);
}

}  // namespace weft
