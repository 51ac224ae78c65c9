#pragma once

#include <optional>

#include "shared/address_book.hpp"
#include "weft/core/messenger.hpp"
#include "weft/core/stages.hpp"
#include "weft/engines/detail/scope_kernel.hpp"
#include "weft/engines/site.hpp"

namespace weft {

/// Where the replicas of this worker's vertices are, by the numbers that they have there. The
/// members mean what Site's do, and check nothing.
class Topology {
 public:
  /// Collective; blocks. The graph and the book must outlive it.
  Topology(Messenger& messenger, const LocalGraph& graph, const AddressBook& book);
  /// Collective; blocks. Only for a program that has colours.
  void number_colors(Messenger& messenger, const detail::ScopeKernel& kernel);

  protocol::Replica master_of(LocalId replica) const {
    return book_.is_master(replica) ? protocol::Replica{self_, replica}
                                    : masters_[raw(replica) - graph_.master_count];
  }
  std::span<const protocol::Replica> ghosts_of(LocalId master) const {
    return {ghosts_.data() + book_.first_index_of(master), book_.mirrors_of(master).size()};
  }
  std::optional<protocol::Replica> next_replica(LocalId replica) const;
  std::span<const LocalId> masters_in_scope(LocalId replica) const { return scopes_.row(replica); }
  void prefetch_scope(LocalId replica) const { prefetch(scopes_.bounds(replica)); }
  std::uint32_t colors() const { return color_count_; }
  std::uint32_t color_of(LocalId master) const {
    return colors_.empty() ? 0 : colors_[raw(master)];
  }

 private:
  void learn_ghosts(Messenger& messenger);
  void learn_masters(Messenger& messenger);

  WorkerId self_;
  const LocalGraph& graph_;
  const AddressBook& book_;
  Adjacency scopes_;
  /// Beside the book's mirrors.
  Array<protocol::Replica> ghosts_;
  /// These two are by ghost. The highest replica is its own next.
  Array<protocol::Replica> masters_;
  Array<protocol::Replica> next_replicas_;
  Array<std::uint32_t> colors_;
  std::uint32_t color_count_ = 1;
};

}  // namespace weft
