#include "weft/apps/toolkit.hpp"

namespace weft {

std::vector<Toolkit> all_toolkits() {
  return {pagerank_toolkit(),
          bfs_toolkit(),
          sssp_toolkit(),
          components_toolkit(),
          strong_components_toolkit(),
          triangles_toolkit(),
          clustering_toolkit(),
          label_propagation_toolkit(),
          kcore_toolkit(),
          diameter_toolkit(),
          color_toolkit()};
}

}  // namespace weft
