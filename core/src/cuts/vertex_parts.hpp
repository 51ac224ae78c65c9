#pragma once

#include <cstdint>
#include <optional>

#include "graph/rendezvous.hpp"
#include "graph/shuffle.hpp"
#include "weft/core/random.hpp"

namespace weft {

/// An edge cut: it gives each vertex a part. An edge goes to the parts of both its ends, so a
/// master has all its edges, and its other replicas are ghosts.
class VertexParts {
 public:
  using Table = TableShare<std::uint64_t, std::uint32_t>;

  /// All workers pass a share of a table by global id, or none does. A vertex that is not in the
  /// table goes by the hash of its id.
  VertexParts(std::uint32_t parts, Random random, std::optional<Table> table);

  /// Collective; blocks.
  Array<std::uint32_t> parts_of(Messenger& messenger, const Array<std::uint64_t>& ids) const;
  /// Collective; blocks.
  Router router_for(Messenger& messenger, const EdgeList& edges) const;

 private:
  struct Hash {
    std::uint32_t parts;
    std::uint64_t salt;

    std::uint32_t operator()(std::uint64_t id) const {
      return static_cast<std::uint32_t>(scale_down(mix(id + salt), parts));
    }
  };

  Hash hash_;
  std::optional<Table> table_;
};

}  // namespace weft
