#pragma once

#include <string>
#include <vector>

#include "weft/worker.hpp"

namespace weft::algorithms {

struct Titles {
  /// Beside the items. One that the table lacks is empty.
  std::vector<std::string> of_items{};
  std::string warning{};
};

/// Blocks. Throws InputError if the table has no title for any item, or two for one.
Titles read_titles(const Worker& worker, const std::string& path,
                   const std::vector<std::string>& items);

}  // namespace weft::algorithms
