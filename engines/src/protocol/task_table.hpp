#pragma once

#include <cstdint>
#include <string>

#include "graphlab/scope_store.hpp"
#include "shared/task_queue.hpp"

namespace weft {

/// The task of each master, from its request to its commit. No request is lost, whatever a protocol
/// does: one that comes after the update has begun makes a new task.
class TaskTable {
 public:
  enum class State : std::uint8_t { none, taken, attempted };

  TaskTable(const EngineSetup& setup, EngineResult& result);
  void start(const ScopeStore::Start& start, RandomStream* order, SearchHooks* search);

  /// Takes in the requests, and clears them.
  void add(std::vector<detail::Task>& requests);
  bool has_queued() const { return !queue_.empty(); }
  std::size_t taken() const { return taken_; }
  /// `none` if it is queued, or has no task.
  State state_of(LocalId master) const { return entries_[raw(master)].state; }

  LocalId take();
  /// Takes out the functions that a taken task is about to run. It is then attempted.
  detail::Task begin(LocalId master, bool may_undo);
  /// The task is taken again, with the functions that `begin` took out.
  void undo(LocalId master);
  /// Ends a taken or an attempted task, and queues whatever has not begun.
  void end(LocalId master);

  /// Of an attempted task, in AttemptTable.
  std::uint32_t& slot_of(LocalId master) { return attempts_[raw(master)].slot; }
  /// All that has not committed, for a snapshot.
  detail::Task pending_at(LocalId master) const;
  std::string describe(LocalId master) const;

 private:
  struct Entry {
    /// A bit for each update function.
    std::uint8_t waiting = 0;
    std::uint8_t begun = 0;
    State state = State::none;
  };
  /// Apart from the entries, since every request touches those.
  struct Attempt {
    float priority;
    std::uint32_t slot;
  };

  EngineResult& result_;
  /// It also keeps the priority of what waits at a taken task.
  TaskQueue queue_;
  Array<Entry> entries_;
  Array<Attempt> attempts_;
  std::size_t taken_ = 0;
};

}  // namespace weft
