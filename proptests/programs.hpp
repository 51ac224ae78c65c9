// Programs that between them take every path through the engine.
#pragma once

#include <cstdint>
#include <optional>

#include "weft/algorithms.hpp"
#include "weft/apps/choice.hpp"
#include "weft/engines/scope.hpp"

namespace weft::testing {

/// The built-in one, for exactly `rounds` rounds, or else to `tolerance`.
Plan pagerank(std::optional<std::uint64_t> rounds, double tolerance = 1e-6, double damping = 0.85,
              bool normalized = true);

/// From the vertex with the lowest id, which it finds by an aggregator. It reads weights, and
/// scatters along out-edges.
Plan distances();

/// The size of each vertex's weak component. It floods sets of ids, so its values, sums and total
/// are containers.
Plan component_sizes();

/// Hops from the vertex with global id `source`, against the edges. It starts from that vertex
/// alone, and its gather can use tiles.
Plan hops_back_from(std::uint64_t source);

/// Hops from that vertex along the edges, by messages. Each vertex also runs once more by itself.
Plan hops_by_message(std::uint64_t source);

/// The in-degree of each vertex whose id is below `bound`. The others never run.
Plan degrees_below(std::uint64_t bound);

/// Each round adds the in-neighbours' values to a vertex's own, modulo 2^32, from its id at first.
/// After `rounds_of_all`, the vertices with even ids stop. The others stop only after `rounds`.
Plan piling_up(std::uint64_t rounds_of_all, std::optional<std::uint64_t> rounds = {});

/// The sum of the weights of each vertex's out-edges.
Plan out_weights();

/// As `distances`, by messages alone.
Plan pregel_distances();

/// Sends this many messages along each edge, and counts those that arrive. It gathers too.
inline constexpr std::uint64_t messages_an_edge = 3;
Plan message_counts();

/// Each vertex counts its runs and always runs again, until a total finds all at `goal`.
Plan counting_to(std::uint64_t goal, bool consistent, double total_every = 1);

/// One task, which starts at vertex 0 and goes on to a neighbour until a total ends the job.
Plan relay();

/// Moves money between neighbours. Its invariant is that no update saw a total of another sum.
Plan audited_transfers(bool consistent);

/// Update functions that fold all that they read into all that they may write, so that any change
/// of order shows. Two functions schedule each other at neighbours, with priorities, for a while.
Plan stirring(Writes writes);

/// Colours by parity of id, and counts its edges.
Plan with_own_colors();

/// Each edge counts the runs of its ends. A vertex adds up the counts of its edges as it runs.
Plan edge_visits();

/// Core numbers, by update functions with a phase for each k. An edge counts at both its ends.
Plan peeling();

/// Stirs what it may write in phases, which it counts. Its invariant is that every update saw its
/// neighbours and the total of its own phase. Its output is the count of changes.
inline constexpr std::uint32_t stirred_phase_changes = 5;
Plan stirring_in_phases(bool writes_neighbors);

/// Mistakes that `check` must catch.
Plan reading_a_global();
Plan never_ending();

}  // namespace weft::testing
