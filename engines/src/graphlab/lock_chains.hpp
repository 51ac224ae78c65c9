#pragma once

#include <optional>

#include "shared/address_book.hpp"
#include "weft/core/messenger.hpp"

namespace weft {

/// A request for a scope passes the workers that hold its vertex, in rising order. Each knows its
/// successor, so the request need not carry the list. On the vertex's own worker, the position of
/// a stop is the local id.
class LockChains {
 public:
  /// Collective; blocks.
  LockChains(Messenger& messenger, const LocalGraph& graph, const AddressBook& book);

  Remote first(LocalId master) const;
  /// The stop after this worker, for the scope of a master or a ghost.
  std::optional<Remote> next(LocalId replica) const;

 private:
  WorkerId self_;
  std::uint32_t master_count_;
  const AddressBook& book_;
  /// By ghost. The last stop of a chain names its own worker.
  Array<Remote> after_ghosts_;
};

}  // namespace weft
