#include "graph/vertex_cut.hpp"

namespace weft {

VertexCut::VertexCut(Messenger& messenger, const LoadOptions& options, const EdgeList& edges)
    : cut_(options.cut),
      directed_(options.directed),
      salt_(messenger.runtime().random.stream("vertex cut").next()) {
  if (cut_ == Cut::grid) degrees_ = DegreeSketch(messenger, edges, salt_);
  const std::uint32_t workers = messenger.workers();
  std::uint32_t rows = 1;
  while (rows * (rows + 1) < workers) ++rows;  // The nearest integer to the square root.
  for (std::uint32_t row = 0; row < rows; ++row) {
    const std::uint32_t first = workers * row / rows;
    const std::uint32_t cells = workers * (row + 1) / rows - first;
    rows_.insert(rows_.end(), cells, {first, cells});
  }
}

}  // namespace weft
