// Searches for cycles whose arcs are of given kinds. Each takes linear time and memory.
#pragma once

#include <initializer_list>
#include <vector>

#include "oracles/arcs.hpp"

namespace weft::sim {

class ConflictSet {
 public:
  constexpr ConflictSet(std::initializer_list<Conflict> conflicts) {
    for (const Conflict conflict : conflicts) bits_ |= 1U << raw(conflict);
  }
  constexpr bool has(Conflict conflict) const { return (bits_ >> raw(conflict) & 1U) != 0; }
  constexpr ConflictSet operator|(ConflictSet other) const {
    other.bits_ |= bits_;
    return other;
  }

 private:
  unsigned bits_ = 0;
};

/// Those by which a write passes from one update to another.
inline constexpr ConflictSet data_flows{Conflict::write_write, Conflict::write_read};
inline constexpr ConflictSet all_but_anti = data_flows | ConflictSet{Conflict::same_version};
inline constexpr ConflictSet any_conflict =
    all_but_anti | ConflictSet{Conflict::read_write, Conflict::real_time};

/// Each node's strongly connected component over such arcs, or `nobody` if it lies on no cycle.
Array<std::uint32_t> strong_components(const ArcGraph& graph, ConflictSet arcs);

/// How many steps one pass of a search may take.
inline std::size_t search_budget(const ArcGraph& graph) { return 2 * graph.arcs() + 4'000'000; }

struct CycleShape {
  ConflictSet first;
  ConflictSet middle;
  ConflictSet last;
};

struct FoundCycle {
  /// Each once. Empty if none was found.
  std::vector<std::uint32_t> nodes;
  /// Whether there may be one although none was found.
  bool was_cut_short = false;
};

/// A shortest cycle, or the shortest that the budget finds. It is never cut short if `middle` and
/// `last` are the same, and include `first`.
FoundCycle find_cycle(const ArcGraph& graph, CycleShape shape);
inline std::vector<std::uint32_t> find_cycle(const ArcGraph& graph, ConflictSet arcs) {
  return find_cycle(graph, CycleShape{arcs, arcs, arcs}).nodes;
}

/// One with several anti-dependencies, no two of them adjacent. That is NP-hard to decide.
FoundCycle find_nonadjacent_cycle(const ArcGraph& graph);

}  // namespace weft::sim
