// The names in an input of two sides, and its rows as a list.
#pragma once

#include "weft/core/sides.hpp"
#include "weft/io/load.hpp"

namespace weft {

/// Collective; blocks. How the input spells each of these vertices.
Array<std::string> vertex_names(Messenger& messenger, const Shard& shard, Array<std::uint64_t> ids);
/// Collective; blocks. The same for each replica.
Array<std::string> replica_names(Messenger& messenger, const Shard& shard);

/// Collective; blocks. Beside worker 0's `names`: the vertices that are spelt so, where there are
/// any. All workers get the result.
std::vector<std::optional<GlobalId>> find_vertices(Messenger& messenger, const Shard& shard,
                                                   const std::vector<SidedName>& names);

/// Collective; blocks. Throws InputError as `load_shard` does, and adds to `warnings`.
Pairs read_pairs(Messenger& messenger, const InputOptions& input,
                 std::vector<std::string>& warnings);

/// Collective; blocks. The input's files that are not empty, and whose names end so before any
/// `.gz` or `.zst`.
std::vector<std::string> files_ending_in(Messenger& messenger, const InputOptions& input,
                                         const std::string& ending);

}  // namespace weft
