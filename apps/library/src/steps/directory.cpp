// Finds the master of any id. Each id is listed on the worker that its hash names.
#include <fmt/core.h>

#include <bit>

#include "weft/distributed_graph.hpp"

namespace weft {

/// A hash table with linear probing. Where ids are nearly consecutive, each has its own slot.
struct DistributedGraph::Directory {
  struct Entry {
    std::uint64_t id;
    ReplicaAddress master;
  };
  static constexpr std::uint32_t nobody = UINT32_MAX;

  explicit Directory(const std::vector<Entry>& entries) {
    std::uint64_t highest = 0;
    for (const Entry& entry : entries) highest = std::max(highest, entry.id);
    is_direct = highest < 3 * entries.size();
    slots.assign(is_direct ? highest + 2 : std::bit_ceil(entries.size() * 3 / 2 + 1),
                 {0, {nobody, {}}});
    for (const Entry& entry : entries) slots[slot_for(entry.id)] = entry;
  }

  /// Its own, or the empty one that it would take.
  std::size_t slot_for(std::uint64_t id) const {
    if (is_direct) return std::min<std::uint64_t>(id, slots.size() - 1);
    std::size_t slot = mix(~id) & (slots.size() - 1);
    while (slots[slot].master.worker != nobody && slots[slot].id != id)
      slot = (slot + 1) & (slots.size() - 1);
    return slot;
  }

  bool is_direct;
  Array<Entry> slots;
};

Array<detail::ReplicaAddress> DistributedGraph::locate(std::span<const std::uint64_t> ids) const {
  const std::uint32_t workers = worker().count();
  const auto keeper_of = [workers](std::uint64_t id) { return mix(id) % workers; };
  if (!directory_) {
    std::vector<std::vector<Directory::Entry>> outgoing(workers);
    worker().executor().run(4 * Work{masters_}, [&] {
      for (std::uint32_t v = 0; v < masters_; ++v)
        outgoing[keeper_of(id(LocalId{v}))].push_back({id(LocalId{v}), address_of(LocalId{v})});
    });
    const std::vector<Directory::Entry> entries = worker().exchange(std::move(outgoing));
    worker().executor().run(10 * entries.size(),
                            [&] { directory_ = std::make_shared<Directory>(entries); });
  }
  const auto find = [&directory = *directory_](std::uint64_t id) {
    const ReplicaAddress master = directory.slots[directory.slot_for(id)].master;
    if (master.worker == Directory::nobody)
      throw Error(fmt::format("the program asked for the vertex {}, which the graph lacks", id));
    return master;
  };
  return detail::ask_workers<ReplicaAddress>(
      worker(), ids.size(), [&](std::size_t i) { return keeper_of(ids[i]); },
      [&](std::size_t i) { return ids[i]; }, find);
}

}  // namespace weft
