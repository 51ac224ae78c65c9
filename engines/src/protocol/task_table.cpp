#include "protocol/task_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

namespace weft {

TaskTable::TaskTable(const EngineSetup& setup, EngineResult& result)
    : result_(result),
      queue_(setup.options.scheduler, setup.shard.graph),
      entries_(setup.shard.graph.master_count),
      attempts_(entries_.size()) {}

void TaskTable::start(const ScopeStore::Start& start, RandomStream* order, SearchHooks* search) {
  queue_.start(start.active, order, start.priorities, search);
  start.active.for_each({0, static_cast<std::uint32_t>(entries_.size())}, [&](LocalId v) {
    entries_[raw(v)].waiting = start.restored ? start.functions[raw(v)] : 1;
  });
}

void TaskTable::add(std::vector<detail::Task>& requests) {
  for (const detail::Task& request : requests) {
    Entry& entry = entries_[raw(request.vertex)];
    entry.waiting |= static_cast<std::uint8_t>(request.functions);
    if (entry.state == State::none) {
      queue_.push(request.vertex, request.priority);
    } else {
      float& priority = queue_.priority_of(request.vertex);
      priority = std::max(priority, request.priority);
      ++result_[Path::scheduled_in_flight];
    }
  }
  requests.clear();
}

LocalId TaskTable::take() {
  const LocalId master = queue_.pop();
  entries_[raw(master)].state = State::taken;
  ++taken_;
  return master;
}

detail::Task TaskTable::begin(LocalId master, bool may_undo) {
  Entry& entry = entries_[raw(master)];
  entry.state = State::attempted;
  entry.begun = std::exchange(entry.waiting, 0);
  float& priority = queue_.priority_of(master);
  if (may_undo) attempts_[raw(master)].priority = priority;
  priority = -std::numeric_limits<float>::infinity();
  return {master, entry.begun};
}

void TaskTable::undo(LocalId master) {
  Entry& entry = entries_[raw(master)];
  entry.state = State::taken;
  entry.waiting |= std::exchange(entry.begun, 0);
  float& priority = queue_.priority_of(master);
  priority = std::max(priority, attempts_[raw(master)].priority);
}

void TaskTable::end(LocalId master) {
  Entry& entry = entries_[raw(master)];
  entry.state = State::none;
  entry.begun = 0;
  --taken_;
  if (entry.waiting != 0) queue_.push(master, queue_.priority_of(master));
}

detail::Task TaskTable::pending_at(LocalId master) const {
  const Entry& entry = entries_[raw(master)];
  const std::uint32_t functions = entry.waiting | entry.begun;
  if (functions == 0) return {master, 0};
  const float waiting = queue_.priority_of(master);
  return {master, functions,
          entry.begun == 0 ? waiting : std::max(waiting, attempts_[raw(master)].priority)};
}

std::string TaskTable::describe(LocalId master) const {
  if (state_of(master) == State::taken) return "in flight";
  if (state_of(master) == State::attempted) return "in flight, and not yet committed";
  if (!queue_.contains(master)) return "";
  return fmt::format("queued at priority {}", queue_.priority_of(master));
}

}  // namespace weft
