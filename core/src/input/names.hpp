// Gives string ids their global ids: their positions in sorted order.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "graph/edge_list.hpp"
#include "weft/core/messenger.hpp"
#include "weft/core/numbering.hpp"
#include "weft/core/shard.hpp"

namespace weft {

/// The distinct names that one worker has read, numbered as they first appear.
class LocalNames {
 public:
  /// Blocks. Sets `numbers` to the number of each of `names`.
  void number(Executor& executor, std::span<const std::string_view> names,
              Array<std::uint64_t>& numbers);
  /// The names by number.
  std::vector<std::string> finish() && { return std::move(names_); }

 private:
  Numbering numbering_;
  std::vector<std::string> names_;
};

/// Collective; blocks. Rewrites `edges` from positions in `names` to global ids.
NameTable number_names(Messenger& messenger, std::vector<std::string> names, EdgeList& edges);

}  // namespace weft
