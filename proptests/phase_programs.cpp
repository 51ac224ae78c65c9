// Update functions with `next_phase`.
#include <algorithm>
#include <string>
#include <vector>

#include "programs.hpp"
#include "weft/weft.hpp"

namespace weft::testing {
namespace {

struct PeelingInPhases {
  struct Value {
    std::uint64_t k;
    std::uint64_t degree;
    bool is_peeled;
  };
  using Total = std::uint64_t;

  Value init(const Vertex& /*vertex*/) const { return {}; }
  void update(Scope<PeelingInPhases>& scope) const {
    if (scope.value().is_peeled) return;
    std::uint64_t degree = 0;
    for (const auto link : scope.links()) degree += link.value().is_peeled ? 0 : 1;
    Value& own = scope.write();
    own.degree = degree;
    own.is_peeled = degree <= own.k;
    if (!own.is_peeled) return;
    for (const auto link : scope.links()) {
      if (!link.value().is_peeled) link.schedule();
    }
  }
  Total map(const Vertex& /*vertex*/, const Value& value) const {
    return value.is_peeled ? UINT64_MAX : value.degree;
  }
  Total combine(Total a, Total b) const { return std::min(a, b); }
  bool next_phase(const Vertex& /*vertex*/, Value& value, Total least) const {
    if (value.is_peeled) return false;
    value.k = least;
    return value.degree == least;
  }
  std::uint64_t output(const Value& value) const { return value.k; }

  /// Finds each k-core from the one before, by dropping edges.
  std::vector<std::uint64_t> reference(const WholeGraph& graph) const {
    std::vector<std::uint64_t> cores(graph.size());
    std::vector<WholeGraph::Edge> edges = graph.edges;
    for (std::uint64_t k = 1; !edges.empty();) {
      std::vector<std::uint64_t> degrees(graph.size());
      for (const WholeGraph::Edge& edge : edges) {
        ++degrees[edge.source];
        ++degrees[edge.target];
      }
      const auto is_outside = [&](const WholeGraph::Edge& edge) {
        return std::min(degrees[edge.source], degrees[edge.target]) < k;
      };
      if (std::erase_if(edges, is_outside) > 0) continue;
      for (const WholeGraph::Edge& edge : edges) cores[edge.source] = cores[edge.target] = k;
      ++k;
    }
    return cores;
  }
};

template <Writes may_write>
struct StirringInPhases {
  struct Value {
    std::uint64_t digest;
    std::uint32_t changes;
    int fuel;
    bool saw_another_phase;
  };
  struct Total {
    std::uint64_t digest;
    std::uint32_t changes;
    std::uint64_t least_id;
  };
  using EdgeValue = std::uint64_t;
  static constexpr Writes writes = may_write;

  Value init(const Vertex& vertex) const { return {vertex.id(), 0, 1, false}; }
  EdgeValue init_edge(std::uint64_t source, std::uint64_t target, const Edge& /*edge*/) const {
    return mix(source) + target;
  }
  /// On some graphs none does, so that the job begins with a change.
  bool starts_active(const Vertex& vertex, const Value& /*value*/) const {
    return vertex.graph_size() % 3 != 0;
  }

  void update(Scope<StirringInPhases>& scope) const {
    Value own = scope.value();
    own.saw_another_phase |= scope.total().changes + 1 != std::max(own.changes, 1U);
    own.digest += scope.total().digest;
    for (const auto link : scope.links()) {
      own.saw_another_phase |= link.value().changes != own.changes;
      own.digest = mix(own.digest + link.edge()) + link.value().digest;
      if (own.digest % 2 == 0) link.write_edge() = own.digest;
      if constexpr (writes == Writes::neighbors) {
        if (own.digest % 3 == 0) link.write().digest ^= own.digest;
      }
      if (own.fuel > 0) link.schedule(static_cast<double>(own.digest % 5));
    }
    --own.fuel;
    scope.write() = own;
  }

  Total map(const Vertex& vertex, const Value& value) const {
    return {value.digest, value.changes, vertex.id()};
  }
  Total combine(const Total& a, const Total& b) const {
    return {a.digest + b.digest, std::max(a.changes, b.changes), std::min(a.least_id, b.least_id)};
  }
  bool next_phase(const Vertex& vertex, Value& value, const Total& total) const {
    value.digest = mix(value.digest + total.digest);
    value.fuel = 1;
    return ++value.changes < stirred_phase_changes &&
           (vertex.id() == total.least_id || value.digest % 4 == 0);
  }
  std::uint32_t output(const Value& value) const { return value.changes; }

  bool holds(const Scope<StirringInPhases>& scope) const {
    return scope.value().changes == stirred_phase_changes && !scope.value().saw_another_phase;
  }
  std::string check_always(const WholeState<StirringInPhases>& state) const {
    const bool is_one_phase = std::ranges::all_of(
        state.values, [&](const Value& value) { return value.changes == state.total.changes; });
    return is_one_phase ? "" : "two vertices are in different phases";
  }
};

}  // namespace

Plan peeling() { return PeelingInPhases{}; }

Plan stirring_in_phases(bool writes_neighbors) {
  if (writes_neighbors) return StirringInPhases<Writes::neighbors>{};
  return StirringInPhases<Writes::edges>{};
}

}  // namespace weft::testing
