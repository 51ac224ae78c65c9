#pragma once

#include <deque>
#include <vector>

#include "graphlab/scope_store.hpp"
#include "protocol/topology.hpp"

namespace weft {

/// The updates that wait for a protocol to commit or abort them, each in a numbered slot.
class AttemptTable {
 public:
  /// Both must outlive it.
  AttemptTable(WorkerId self, ScopeStore& store, const Topology& topology)
      : self_(self), store_(store), topology_(topology) {}

  /// Blocks. Returns the slot of each task.
  std::vector<std::uint32_t> run(std::span<const detail::Task> tasks);
  const detail::Task& task_in(std::uint32_t slot) const { return slots_[slot].update.task; }
  std::span<const protocol::Use> uses_in(std::uint32_t slot) const { return slots_[slot].uses; }
  /// These two free the slot.
  void commit(std::uint32_t slot);
  void drop(std::uint32_t slot);

  /// The use's master must be here. Nothing if it names an edge that this worker lacks.
  std::optional<std::uint64_t> version_of(const protocol::Use& use) const;

 private:
  struct Slot {
    PrivateUpdate update;
    std::vector<protocol::Use> uses;
  };

  void list_uses(Slot& slot) const;

  WorkerId self_;
  ScopeStore& store_;
  const Topology& topology_;
  std::deque<Slot> slots_;
  std::vector<std::uint32_t> free_;
};

}  // namespace weft
