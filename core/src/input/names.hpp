// Gives string ids their global ids: their positions in sorted order.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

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

struct NumberedNames {
  NameTable table;
  /// Beside the names that this worker gave.
  std::vector<std::uint64_t> global_ids;
};

/// Collective; blocks.
NumberedNames number_names(Messenger& messenger, std::vector<std::string> names);

/// Collective; blocks. The names of any global ids, or nothing if those are the user's own.
Array<std::string> names_of(Messenger& messenger, const NameTable& table,
                            const Array<std::uint64_t>& ids);

}  // namespace weft
