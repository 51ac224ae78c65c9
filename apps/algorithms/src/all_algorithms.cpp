
#include "weft/algorithms.hpp"

namespace weft {

std::vector<AnyAlgorithm> all_algorithms() {
  return {PageRank{},
          Bfs{},
          Sssp{},
          Neighborhood{},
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
          Betweenness{},
          Closeness{},
          Harmonic{},
          Eigenvector{},
          Katz{},
          Hits{},
          Degree{},
          SpanningForest{},
          Similar{},
          Walks{},
          Embed{},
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
