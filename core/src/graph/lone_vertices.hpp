// Vertices that an input declares, and that no edge touches.
#pragma once

#include <optional>

#include "graph/edge_list.hpp"
#include "weft/core/messenger.hpp"

namespace weft {

struct Roll {
  /// This worker's share, ascending.
  Array<std::uint64_t> lone;
  /// Whether any worker has some.
  bool has_lone = false;
  /// The least id that some edge has and nobody declares. The same on every worker.
  std::optional<std::uint64_t> undeclared;
};

/// Collective; blocks. `declared` may be in any order, and repeat what it or other workers have.
Roll call_roll(Messenger& messenger, const EdgeList& edges, Array<std::uint64_t> declared);
/// The same, given the ids that this worker's edges touch: ascending and distinct.
Roll call_roll(Messenger& messenger, Array<std::uint64_t> touched, Array<std::uint64_t> declared);

/// Collective; blocks. Sends each vertex to the worker beside it. Returns those received,
/// ascending.
Array<std::uint64_t> send_vertices(Messenger& messenger, const Array<std::uint64_t>& ids,
                                   const Array<std::uint32_t>& workers);

}  // namespace weft
