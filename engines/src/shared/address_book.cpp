#include "shared/address_book.hpp"

#include <numeric>

#include "weft/core/check.hpp"

namespace weft {

AddressBook::AddressBook(const Shard& shard, std::uint32_t workers)
    : master_count_(shard.graph.master_count),
      offsets_(master_count_ + std::size_t{1}, 0),
      masters_by_peer_(workers),
      mirrors_by_peer_(workers) {
  for (const ReplicaGroup& group : shard.groups.mirrors) {
    IdRange& run = mirrors_by_peer_[raw(group.peer)];
    if (run.size() == 0) run = {raw(group.vertices.front()), raw(group.vertices.front())};
    for (std::size_t i = 0; i < group.vertices.size(); ++i, ++run.end)
      masters_.push_back({group.peer, run.size()});
  }
  for (const ReplicaGroup& group : shard.groups.masters) {
    for (const LocalId master : group.vertices) ++offsets_[raw(master) + 1];
  }
  std::partial_sum(offsets_.begin(), offsets_.end(), offsets_.begin());
  mirrors_.resize(offsets_.back());
  Array<std::uint64_t> next = offsets_;
  for (const ReplicaGroup& group : shard.groups.masters) {
    std::vector<LocalId>& shared = masters_by_peer_[raw(group.peer)];
    for (const LocalId master : group.vertices) {
      mirrors_[next[raw(master)]++] = {group.peer, static_cast<std::uint32_t>(shared.size())};
      shared.push_back(master);
    }
  }
  for (std::uint32_t peer = 0; peer < workers; ++peer) {
    if (!masters_by_peer_[peer].empty() || mirrors_by_peer_[peer].size() > 0)
      peers_.push_back(WorkerId{peer});
  }
}

LocalId AddressBook::master_at(Remote mirror) const {
  check(raw(mirror.worker) < masters_by_peer_.size() &&
            mirror.position < masters_by_peer_[raw(mirror.worker)].size(),
        "a peer names only a master that it shares");
  return masters_by_peer_[raw(mirror.worker)][mirror.position];
}

LocalId AddressBook::mirror_at(Remote master) const {
  check(raw(master.worker) < mirrors_by_peer_.size() &&
            master.position < mirrors_by_peer_[raw(master.worker)].size(),
        "a peer names only a mirror that it shares");
  return LocalId{mirrors_by_peer_[raw(master.worker)].begin + master.position};
}

}  // namespace weft
