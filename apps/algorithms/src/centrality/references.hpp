// What `weft check` holds the centralities to: their definitions, on a whole small graph.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "weft/plan.hpp"

namespace weft::algorithms::centrality {

enum class Measure : std::uint8_t { betweenness, closeness, harmonic };

/// Some references take cubic time.
inline constexpr std::size_t most_reference_vertices = 500;

/// From the distances and the counts of paths between all pairs.
std::vector<double> by_all_pairs(const WholeGraph& graph, Measure measure,
                                 const std::vector<bool>& is_source);

/// Katz's, by solving its linear system. Empty if the series diverges.
std::optional<std::vector<double>> katz_by_elimination(const WholeGraph& graph, double alpha);

/// These two take so many rounds of plain power iteration. The second gives hubs and authorities.
std::vector<double> eigenvector_after(const WholeGraph& graph, int rounds);
std::array<std::vector<double>, 2> hits_after(const WholeGraph& graph, int rounds);

}  // namespace weft::algorithms::centrality
