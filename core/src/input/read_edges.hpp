#pragma once

#include "graph/edge_list.hpp"
#include "weft/core/load.hpp"

namespace weft {

struct EdgeInput {
  /// This worker's share of the edges, between global ids.
  EdgeList edges;
  NameTable names;
  InputFacts facts;
};

/// Collective; blocks. Throws InputError for the first bad line of the whole input.
EdgeInput read_edges(Messenger& messenger, const InputOptions& options);

}  // namespace weft
