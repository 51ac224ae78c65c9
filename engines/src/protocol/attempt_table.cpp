// `Use::edge` is 1 more than the edge's number if both its ends have their masters here. Otherwise
// it is the top bit, this worker, and the edge's position among those that the two workers share.
#include "protocol/attempt_table.hpp"

#include <algorithm>
#include <tuple>

namespace weft {
namespace {

constexpr std::uint64_t cut_edge_bit = std::uint64_t{1} << 63;
/// A slot that has served a larger scope gives its memory back.
constexpr std::size_t most_uses_kept = 1024;

}  // namespace

std::vector<std::uint32_t> AttemptTable::run(std::span<const detail::Task> tasks) {
  while (free_.size() < tasks.size()) {
    free_.push_back(static_cast<std::uint32_t>(slots_.size()));
    slots_.emplace_back();
  }
  std::vector<std::uint32_t> taken(free_.end() - std::ssize(tasks), free_.end());
  free_.resize(free_.size() - tasks.size());
  store_.attempt(
      tasks, [&](std::size_t i) -> PrivateUpdate& { return slots_[taken[i]].update; },
      [&](std::size_t i) { list_uses(slots_[taken[i]]); });
  return taken;
}

void AttemptTable::list_uses(Slot& slot) const {
  auto& [update, uses] = slot;
  const detail::Touched& reads = update.effects.reads;
  const detail::Touched& writes = update.effects.writes;
  if (uses.capacity() > most_uses_kept) release(uses);
  uses.clear();
  for (std::size_t i = 0; i < reads.vertices.size(); ++i) {
    uses.push_back({topology_.master_of(reads.vertices[i]), 0, update.vertex_versions[i],
                    std::ranges::binary_search(writes.vertices, reads.vertices[i])});
  }
  std::uint64_t link = store_.links().first(update.task.vertex);
  for (const LocalId neighbor : store_.links().row(update.task.vertex)) {
    if (reads.edges.empty()) break;
    const std::uint64_t edge = store_.links().edge(link++);
    const auto read = std::ranges::lower_bound(reads.edges, edge);
    if (read == reads.edges.end() || *read != edge) continue;
    const std::uint64_t name =
        store_.book().is_master(neighbor)
            ? edge + 1
            : cut_edge_bit | std::uint64_t{raw(self_)} << 32 | store_.twin_of(edge).position;
    uses.push_back({topology_.master_of(neighbor), name,
                    update.edge_versions[read - reads.edges.begin()],
                    std::ranges::binary_search(writes.edges, edge)});
  }
  const auto key = [](const protocol::Use& use) {
    return std::tuple(use.master.worker, use.master.vertex, use.edge);
  };
  std::ranges::sort(uses, {}, key);
  uses.erase(std::ranges::unique(uses, {}, key).begin(), uses.end());  // A loop is two links.
}

void AttemptTable::commit(std::uint32_t slot) {
  store_.commit(slots_[slot].update);
  drop(slot);
}

void AttemptTable::drop(std::uint32_t slot) {
  if (slots_[slot].uses.size() > most_uses_kept) slots_[slot].update = {};
  free_.push_back(slot);
}

std::optional<std::uint64_t> AttemptTable::version_of(const protocol::Use& use) const {
  if (use.edge == 0) return store_.version_of(use.master.vertex);
  const std::uint64_t edge =
      (use.edge & cut_edge_bit) == 0
          ? use.edge - 1
          : store_.edge_at({WorkerId{static_cast<std::uint32_t>((use.edge ^ cut_edge_bit) >> 32)},
                            static_cast<std::uint32_t>(use.edge)});
  if (edge >= store_.edge_versions().size()) return std::nullopt;
  return store_.edge_versions()[edge];
}

}  // namespace weft
