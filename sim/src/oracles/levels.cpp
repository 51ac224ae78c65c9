#include "weft/sim/levels.hpp"

#include "oracles/cycles.hpp"
#include "oracles/level_graphs.hpp"

namespace weft::sim {

ArcGraph start_commit_graph(const Dependencies& dependencies, const ArcGraph& graph) {
  return {std::uint64_t{2} * graph.nodes(), [&](const auto& add) {
            for (std::uint32_t node = 0; node < graph.nodes(); ++node) {
              const std::uint32_t commit = 2 * node + 1;
              // A hub is only a point on the way to commits.
              const std::uint32_t start = dependencies.is_update(node) ? 2 * node : commit;
              if (start != commit) add(start, Arc{commit, Conflict::real_time});
              for (const auto [to, conflict] : graph.after(node)) {
                const bool is_anti = conflict == Conflict::read_write;
                add(is_anti ? start : commit, Arc{2 * to + (is_anti ? 1 : 0), conflict});
              }
            }
          }};
}

Cycle explain_start_commit_cycle(const Dependencies& dependencies,
                                 std::span<const std::uint32_t> nodes) {
  // A shortest path goes from an update's start straight to its commit, if at all. So an update
  // that comes again was left at its commit and is met at its start, which closes a cycle too.
  std::vector<std::uint32_t> updates;
  std::vector<bool> is_met(nodes.empty() ? 0 : dependencies.updates());
  for (const std::uint32_t node : nodes) {
    const std::uint32_t update = node / 2;
    if (!dependencies.is_update(update) || (!updates.empty() && updates.back() == update)) continue;
    if (is_met[update]) {
      updates.erase(updates.begin(), std::ranges::find(updates, update));
      break;
    }
    is_met[update] = true;
    updates.push_back(update);
  }
  return dependencies.explain(std::move(updates));
}

ArcGraph real_time_graph(const History& history, const ArcGraph& graph) {
  const Array<Moment> starts = moments_of(history, &UpdateRecord::start_ns);
  const Array<Moment> ends = moments_of(history, &UpdateRecord::end_ns);
  const std::uint32_t chain = graph.nodes();
  return {chain + ends.size(), [&](const auto& add) {
            for (std::uint32_t node = 0; node < graph.nodes(); ++node) {
              for (const Arc arc : graph.after(node)) add(node, arc);
            }
            for (std::uint32_t i = 0; i < ends.size(); ++i) {
              add(ends[i].update, Arc{chain + i, Conflict::real_time});
              if (i > 0) add(chain + i - 1, Arc{chain + i, Conflict::real_time});
            }
            std::uint32_t ended = 0;
            for (const Moment start : starts) {
              while (ended < ends.size() && ends[ended].at_ns < start.at_ns) ++ended;
              if (ended > 0) add(chain + ended - 1, Arc{start.update, Conflict::real_time});
            }
          }};
}

std::optional<Anomaly> anomaly_of(std::span<const Dependency> cycle) {
  using enum Conflict;
  const auto count = [&](Conflict conflict) {
    return std::ranges::count(cycle, conflict, &Dependency::conflict);
  };
  if (cycle.empty() || count(real_time) > 0) return std::nullopt;
  // Of two that wrote without seeing each other, the later has an anti-dependency on the earlier.
  if (count(read_write) + count(same_version) == 0)
    return count(write_read) == 0 ? Anomaly::g0 : Anomaly::g1c;
  if (count(read_write) <= 1) return Anomaly::g_single;
  for (std::size_t i = 0; i < cycle.size(); ++i) {
    if (cycle[i].conflict == read_write && cycle[(i + 1) % cycle.size()].conflict == read_write)
      return Anomaly::g2_item;
  }
  return Anomaly::g_nonadjacent;
}

Cycle find_violation(const History& history, Level level) {
  const Dependencies dependencies(history);
  const ArcGraph graph = dependencies.graph<Arc>();
  if (level == Level::snapshot_isolation) {
    return explain_start_commit_cycle(
        dependencies, find_cycle(start_commit_graph(dependencies, graph), any_conflict));
  }
  std::vector<std::uint32_t> cycle =
      find_cycle(graph, level == Level::read_committed ? data_flows : any_conflict);
  if (cycle.empty() && level == Level::strict_serializable)
    cycle = find_cycle(real_time_graph(history, graph), any_conflict);
  return dependencies.explain(std::move(cycle));
}

}  // namespace weft::sim
