#pragma once

#include <cstdint>
#include <vector>

#include "weft/core/history.hpp"
#include "weft/engines/detail/scope_kernel.hpp"

namespace weft {

struct ScopeLayout {
  /// Blocks. The shard must be an edge cut.
  ScopeLayout(Executor& executor, const LocalGraph& graph, bool with_edge_data);

  detail::ScopeLinks links;
  /// With edge data: what each edge is called on both workers that hold it.
  Array<Datum> edge_names;
};

}  // namespace weft
