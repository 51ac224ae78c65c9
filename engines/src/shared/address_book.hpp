#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "weft/core/shard.hpp"

namespace weft {

/// A replica on another worker. Its position counts the vertices that the two workers share with
/// the master on the same side, and both know it without a table of ids.
struct Remote {
  WorkerId worker{};
  std::uint32_t position = 0;
};

/// Finds single replicas, for the engines that send records about one vertex at a time.
class AddressBook {
 public:
  AddressBook(const Shard& shard, std::uint32_t workers);

  bool is_master(LocalId vertex) const { return raw(vertex) < master_count_; }
  Remote master_of(LocalId mirror) const { return masters_[raw(mirror) - master_count_]; }
  /// By worker.
  std::span<const Remote> mirrors_of(LocalId master) const {
    return {mirrors_.data() + offsets_[raw(master)], mirrors_.data() + offsets_[raw(master) + 1]};
  }

  /// Numbers the entries of `mirrors_of`, over all masters.
  std::size_t index_of(const Remote& mirror) const { return &mirror - mirrors_.data(); }
  std::size_t first_index_of(LocalId master) const { return offsets_[raw(master)]; }
  std::size_t remote_mirrors() const { return mirrors_.size(); }

  /// The vertex here that a peer means. They throw InvariantError if there is none.
  LocalId master_at(Remote mirror) const;
  LocalId mirror_at(Remote master) const;

  /// The mirrors here whose masters are on that worker, in order of position.
  IdRange mirrors_from(WorkerId peer) const { return mirrors_by_peer_[raw(peer)]; }

  /// The workers that share a vertex with this one, in order.
  const std::vector<WorkerId>& peers() const { return peers_; }

 private:
  std::uint32_t master_count_;
  Array<Remote> masters_;
  Array<std::uint64_t> offsets_;
  Array<Remote> mirrors_;
  std::vector<std::vector<LocalId>> masters_by_peer_;
  std::vector<IdRange> mirrors_by_peer_;
  std::vector<WorkerId> peers_;
};

}  // namespace weft
