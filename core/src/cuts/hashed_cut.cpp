#include "cuts/hashed_cut.hpp"

namespace weft {

HashedCut::HashedCut(Messenger& messenger, const EdgeList& edges, const LoadOptions& options,
                     std::uint32_t parts)
    : cut_(options.cut),
      directed_(options.directed),
      salt_(messenger.runtime().random.stream("vertex cut").next()) {
  if (cut_ == Cut::grid) degrees_ = DegreeSketch(messenger, edges, salt_);
  std::uint32_t rows = 1;
  while (rows * (rows + 1) < parts) ++rows;  // The nearest integer to the square root.
  for (std::uint32_t row = 0; row < rows; ++row) {
    const std::uint32_t first = parts * row / rows;
    const std::uint32_t cells = parts * (row + 1) / rows - first;
    rows_.insert(rows_.end(), cells, {first, cells});
  }
}

}  // namespace weft
