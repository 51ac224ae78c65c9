#pragma once

#include <span>
#include <string>
#include <vector>

#include "weft/core/detail/local_graph.hpp"
#include "weft/engines/snapshot_files.hpp"

namespace weft {

/// Brings a snapshot's rows to the workers that now hold their vertices and edges.
class RowExchange {
 public:
  explicit RowExchange(Messenger& messenger) : messenger_(messenger), rows_(messenger.workers()) {}

  /// Blocks. Reads this worker's share of the chains. Throws InputError if one is damaged.
  std::vector<History> read(const std::string& folder, const Manifest& manifest);
  /// Collective; blocks. Passes the rows of the masters, then those of `edges`, to `set`, in a
  /// task. Throws InvariantError if one is missing.
  void deliver(const LocalGraph& graph, std::span<const Datum> edges,
               FunctionRef<void(std::uint64_t, const Row&)> set);

 private:
  std::size_t meeting_place(const Datum& key) const;

  Messenger& messenger_;
  std::vector<Writer> rows_;
};

}  // namespace weft
