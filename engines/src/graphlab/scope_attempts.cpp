// The part of ScopeStore that runs updates on private copies, and commits them one by one.
#include "graphlab/scope_store.hpp"

namespace weft {
namespace {

/// To note an access, to sort it, and to look up its version.
constexpr Work work_per_tracked_link = 6;

void clear(detail::ScopeEffects& effects) {
  for (detail::Touched* touched : {&effects.reads, &effects.writes}) {
    touched->vertices.clear();
    touched->edges.clear();
  }
  effects.tasks.clear();
  effects.again.clear();
  effects.ends.clear();
  effects.commits.clear();
}

template <class Key>
void note_versions(std::vector<Key>& keys, const Array<std::uint64_t>& present,
                   std::vector<std::uint64_t>& versions) {
  keep_distinct(keys);
  versions.clear();
  for (const Key key : keys) versions.push_back(present[static_cast<std::uint64_t>(key)]);
}

}  // namespace

void ScopeStore::attempt(std::span<const detail::Task> tasks,
                         FunctionRef<PrivateUpdate&(std::size_t)> update_of,
                         FunctionRef<void(std::size_t)> finish) {
  counts_versions_ = true;
  if (edge_versions_.empty()) edge_versions_.assign(layout_->edge_count, 0);
  const std::int64_t start_ns = recorder_ ? recorder_->now_ns() : 0;
  const auto run_one = [&](const detail::Task& task, PrivateUpdate& update) {
    update.task = task;
    update.start_ns = start_ns;
    update.totals_seen = static_cast<std::uint32_t>(history_.totals.size());
    update.failure = nullptr;
    detail::ScopeEffects& effects = update.effects;
    clear(effects);
    try {
      kernel_->run({&task, 1}, effects);
    } catch (...) {  // An update never blocks, so this is never a fiber's cancellation.
      update.failure = std::current_exception();
    }
    note_versions(effects.reads.vertices, versions_, update.vertex_versions);
    note_versions(effects.reads.edges, edge_versions_, update.edge_versions);
    keep_distinct(effects.writes.vertices);
    keep_distinct(effects.writes.edges);
  };
  std::vector<Slice> cut = slices_of(tasks);
  for (Slice& slice : cut) {
    for (const detail::Task& task : slice.tasks)
      slice.work += work_per_tracked_link * (4 + links().row(task.vertex).size());
  }
  messenger_.executor().parallel_for(
      cut.size(), [&](std::size_t i) { return cut[i].work; },
      [&](std::size_t i) {
        for (const detail::Task& task : cut[i].tasks) {
          const auto place = static_cast<std::size_t>(&task - tasks.data());
          run_one(task, update_of(place));
          finish(place);
        }
      });
}

void ScopeStore::commit(PrivateUpdate& update) {
  if (update.failure) std::rethrow_exception(update.failure);
  detail::ScopeEffects& effects = update.effects;
  if (recorder_) {
    recorder_->begin(update.task.vertex, update.task.functions, round, update.start_ns,
                     recorder_->now_ns());
    history_.updates.back().totals_seen = update.totals_seen;
    recorder_->read_earlier<LocalId>(effects.reads.vertices, update.vertex_versions);
    recorder_->read_earlier<std::uint64_t>(effects.reads.edges, update.edge_versions);
    recorder_->write<LocalId>(effects.writes.vertices, versions_.data());
    recorder_->write<std::uint64_t>(effects.writes.edges, edge_versions_.data());
    record_wakes(effects.again);
    record_wakes(effects.tasks);
  }
  for (const auto& put_in_place : effects.commits) put_in_place();
  publish(effects.writes);
  route_tasks(effects.again);
  route_tasks(effects.tasks);
}

}  // namespace weft
