#pragma once

#include <vector>

#include "weft/core/detail/column.hpp"
#include "weft/core/messenger.hpp"
#include "weft/core/shard.hpp"

namespace weft {

enum class Toward : std::uint8_t { masters, mirrors };

/// Moves values between masters and their mirrors. All workers make the same exchanges in the
/// same order, but only those that share vertices talk. Frames travel between the constructor
/// and `finish`, so the caller can compute meanwhile.
class ReplicaExchange {
 public:
  /// Blocks while it packs. It sends the vertices in `only`, or all if that is null, with their
  /// values in `column`, or bare if that is null.
  ReplicaExchange(Messenger& messenger, const ReplicaGroups& groups, Toward toward,
                  const VertexSet* only, Column* column);

  /// Blocks until what the peers sent is unpacked: at each vertex, in order of worker. It adds
  /// those vertices to `arrived`, unless that is null.
  void finish(VertexSet* arrived = nullptr);

 private:
  Messenger& messenger_;
  const std::vector<ReplicaGroup>& receiving_;
  Toward toward_;
  Column* column_;
  Tag tag_;
  Fiber sending_;
};

}  // namespace weft
