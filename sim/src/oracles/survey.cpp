// The levels are decided first, each by its own graph. Then each kind of cycle that they have not
// shown or ruled out is sought by itself. That is exact for G0 and G1c, and bounded for the rest.
#include "oracles/cycles.hpp"
#include "oracles/level_graphs.hpp"

namespace weft::sim {
namespace {

/// The updates that have a component, each with one arc, the weightiest, to each of the same
/// component that it must precede. Arcs through hubs are spelt out as far as the budget goes.
class Tangle {
 public:
  Tangle(const Dependencies& dependencies, const ArcGraph& whole,
         const Array<std::uint32_t>& components)
      : graph(dependencies.updates(), [&](const auto& add) {
          std::vector<Conflict> weightiest(dependencies.updates(), Conflict::real_time);
          std::vector<std::uint32_t> targets;
          std::size_t through_hubs = 0;
          for (std::uint32_t from = 0; from < dependencies.updates(); ++from) {
            if (components[from] == nobody) continue;
            const auto take = [&](Arc arc) {
              if (components[arc.to] != components[from]) return;
              if (weightiest[arc.to] == Conflict::real_time) targets.push_back(arc.to);
              weightiest[arc.to] = std::min(weightiest[arc.to], arc.conflict);
            };
            for (const Arc arc : whole.after(from)) {
              if (dependencies.is_update(arc.to)) {
                take(arc);
              } else if (through_hubs <= search_budget(whole)) {
                through_hubs += whole.after(arc.to).size();
                std::ranges::for_each(whole.after(arc.to), take);
              } else {
                lacks_arcs = true;
              }
            }
            for (const std::uint32_t to : targets)
              add(from, Arc{to, std::exchange(weightiest[to], Conflict::real_time)});
            targets.clear();
          }
        }) {}

  /// Any that it lacks are anti-dependencies.
  bool lacks_arcs = false;
  ArcGraph graph;
};

class Surveyor {
 public:
  Surveyor(const History& history, std::span<const std::uint32_t> open_data)
      : history_(history),
        dependencies_(history, open_data),
        graph_(dependencies_.graph<Arc>()),
        components_(strong_components(graph_, any_conflict)) {}

  Survey run(bool clock_is_shared) && {
    if (std::ranges::any_of(components_, [](std::uint32_t one) { return one != nobody; })) {
      keep(Level::serializable, dependencies_.explain(find_cycle(graph_, any_conflict)));
      violation(Level::strict_serializable) = violation(Level::serializable);
      const Array<std::uint32_t> suspects = judge_snapshots();
      seek_write_skew();
      if (!suspects.empty()) seek_cycles_that_break_snapshots(suspects);
      survey_.rests_on_open_order = suspects.empty() && has_tangled_open_writes();
    } else if (clock_is_shared) {
      keep(Level::strict_serializable,
           dependencies_.explain(find_cycle(real_time_graph(history_, graph_), any_conflict)));
    }
    std::ranges::sort(survey_.unsettled);
    return std::move(survey_);
  }

 private:
  static constexpr ConflictSet anti{Conflict::read_write};

  Cycle& violation(Level level) { return survey_.violations.at(raw(level)); }

  void keep(Level level, Cycle cycle) {
    if (const auto anomaly = anomaly_of(cycle)) survey_.cycles.try_emplace(*anomaly, cycle);
    violation(level) = std::move(cycle);
  }

  void seek(Anomaly anomaly, bool lacks_arcs, FunctionRef<FoundCycle()> search) {
    if (survey_.cycles.contains(anomaly)) return;
    FoundCycle found = search();
    if (!found.nodes.empty()) {
      survey_.cycles[anomaly] = dependencies_.explain(std::move(found.nodes));
    } else if (found.was_cut_short || lacks_arcs) {
      survey_.unsettled.push_back(anomaly);
    }
  }

  /// Returns `components_` less the updates on no cycle that breaks the level; empty if it is kept.
  Array<std::uint32_t> judge_snapshots() {
    const ArcGraph halves = start_commit_graph(dependencies_, graph_);
    keep(Level::snapshot_isolation,
         explain_start_commit_cycle(dependencies_, find_cycle(halves, any_conflict)));
    if (violation(Level::snapshot_isolation).empty()) return {};
    keep(Level::read_committed, dependencies_.explain(find_cycle(graph_, data_flows)));
    const Array<std::uint32_t> of_halves = strong_components(halves, any_conflict);
    Array<std::uint32_t> suspects = components_;
    for (std::size_t node = 0; node < suspects.size(); ++node) {
      if (of_halves[2 * node] == nobody && of_halves[2 * node + 1] == nobody)
        suspects[node] = nobody;
    }
    return suspects;
  }

  void seek_write_skew() {
    if (survey_.cycles.contains(Anomaly::g2_item)) return;
    const Tangle tangle(dependencies_, graph_, components_);
    seek(Anomaly::g2_item, tangle.lacks_arcs,
         [&] { return find_cycle(tangle.graph, CycleShape{anti, any_conflict, anti}); });
  }

  void seek_cycles_that_break_snapshots(const Array<std::uint32_t>& suspects) {
    const Tangle tangle(dependencies_, graph_, suspects);
    const auto seek_shape = [&](Anomaly anomaly, ConflictSet first, ConflictSet rest) {
      seek(anomaly, tangle.lacks_arcs && first.has(Conflict::read_write),
           [&] { return find_cycle(tangle.graph, CycleShape{first, rest, rest}); });
    };
    if (!violation(Level::read_committed).empty()) {
      seek_shape(Anomaly::g0, {Conflict::write_write}, {Conflict::write_write});
      seek_shape(Anomaly::g1c, {Conflict::write_read}, data_flows);
    }
    seek_shape(Anomaly::g_single, anti | ConflictSet{Conflict::same_version}, all_but_anti);
    seek(Anomaly::g_nonadjacent, tangle.lacks_arcs,
         [&] { return find_nonadjacent_cycle(tangle.graph); });
  }

  /// Unordered writes in different components can take the components' order, and close no cycle.
  bool has_tangled_open_writes() const {
    std::vector<std::uint32_t> last_hubs(graph_.nodes(), nobody);
    for (std::uint32_t hub = dependencies_.updates(); hub < graph_.nodes(); ++hub) {
      for (const Arc arc : graph_.after(hub)) {
        const std::uint32_t component = components_[arc.to];
        if (component != nobody && std::exchange(last_hubs[component], hub) == hub) return true;
      }
    }
    return false;
  }

  const History& history_;
  Dependencies dependencies_;
  ArcGraph graph_;
  Array<std::uint32_t> components_;
  Survey survey_;
};

}  // namespace

Survey survey(const History& history, bool clock_is_shared,
              std::span<const std::uint32_t> open_data) {
  return Surveyor(history, open_data).run(clock_is_shared);
}

}  // namespace weft::sim
