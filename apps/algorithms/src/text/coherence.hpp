#pragma once

#include <optional>
#include <vector>

#include "weft/graph_part.hpp"
#include "weft/worker.hpp"

namespace weft::algorithms {

inline constexpr std::size_t words_for_coherence = 10;

/// Collective; blocks. Worker 0 gives the global ids of each topic's first words. A topic with
/// fewer than two has no coherence.
std::vector<std::optional<double>> coherence_of(const Worker& worker, const GraphPart& graph,
                                                std::vector<std::vector<std::uint64_t>> first_words,
                                                std::uint64_t documents);

}  // namespace weft::algorithms
