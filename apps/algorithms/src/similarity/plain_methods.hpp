// What `check` judges the programs by: each definition, followed word for word.
#pragma once

#include <string>
#include <vector>

#include "similarity/overlap_search.hpp"
#include "weft/algorithms/similarity.hpp"

namespace weft::algorithms::similarity {

/// Each of the first two says what is wrong, or nothing. Their last argument is beside `graph.ids`.
std::string judge_matches(const WholeGraph& graph, Measure measure, const Similar& options,
                          const std::vector<std::vector<Match>>& matches);

using Path = std::vector<std::uint64_t>;
std::string judge_walks(const WholeGraph& graph, const Walks& options,
                        const std::vector<std::vector<Path>>& walks);

using Vectors = std::vector<std::vector<double>>;
/// `weights` start with that of `random` itself.
Vectors plain_embedding(const WholeGraph& graph, Vectors random, double normalization,
                        const std::vector<double>& weights);

}  // namespace weft::algorithms::similarity
