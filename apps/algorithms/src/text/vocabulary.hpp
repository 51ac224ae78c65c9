#pragma once

#include <cstdint>
#include <map>
#include <string>

#include "weft/graph_part.hpp"
#include "weft/worker.hpp"

namespace weft::algorithms {

/// Words by the numbers that the input gives them.
using Vocabulary = std::map<std::uint64_t, std::string>;

/// Collective; blocks. The file has a word on each line, or a number and a word as gensim's
/// dictionary has. Throws InputError unless it has each word of the graph.
Vocabulary read_vocabulary(const Worker& worker, const GraphPart& graph, const std::string& path);

/// The word that the input calls `name`: that itself if the vocabulary is empty, and null if it
/// lacks the number.
const std::string* spelling_of(const std::string& name, const Vocabulary& vocabulary);

}  // namespace weft::algorithms
