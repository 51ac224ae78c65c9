
#include "weft/algorithms.hpp"

namespace weft {

std::vector<AnyAlgorithm> all_algorithms() {
  return {PageRank{},
          Bfs{},
          Sssp{},
          Components{},
          StrongComponents{},
          Triangles{},
          Clustering{},
          LabelPropagation{},
          Leiden{},
          Louvain{},
          KCore{},
          Diameter{},
          Color{},
          Als{},
          Sgd{},
          Nmf{},
          Bptf{},
          Recommend{},
          Svd{},
          BeliefPropagation{},
          Gibbs{},
          Mplp{},
          Lda{},
          Coem{}};
}

}  // namespace weft
