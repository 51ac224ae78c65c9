#include "graphlab/agenda.hpp"

#include <algorithm>

#include "weft/core/radix_sort.hpp"

namespace weft {

Agenda::Agenda(const Colors& colors, std::uint32_t masters) : masters_(masters) {
  std::set<std::uint32_t> distinct;
  for (std::uint32_t v = 0; v < masters; ++v) distinct.insert(colors[LocalId{v}]);
  colors_.assign(distinct.begin(), distinct.end());
  lists_.resize(colors_.size());
  for (std::uint32_t v = 0; v < masters; ++v) {
    const auto slot = std::ranges::lower_bound(colors_, colors[LocalId{v}]) - colors_.begin();
    masters_[v] = {static_cast<std::uint32_t>(slot), 0};
  }
}

void Agenda::start(const VertexSet& active) {
  active.for_each({0, static_cast<std::uint32_t>(masters_.size())}, [&](LocalId vertex) {
    lists_[masters_[raw(vertex)].slot].again.emplace_back().vertex = vertex;
  });
  for (std::size_t slot = 0; slot < lists_.size(); ++slot) {
    if (!lists_[slot].again.empty()) colors_with_tasks_.insert(colors_[slot]);
  }
}

void Agenda::add(std::span<const detail::Task> tasks) {
  Master* const masters = masters_.data();
  for (const detail::Task& task : tasks) {
    Master& master = masters[raw(task.vertex)];
    const Master before = master;
    master.functions = static_cast<std::uint8_t>(before.functions | task.functions);
    if (before.functions != 0) continue;
    Array<LocalId>& list = lists_[before.slot].woken;
    if (list.empty()) colors_with_tasks_.insert(colors_[before.slot]);
    list.push_back(task.vertex);
  }
}

Array<std::uint8_t> Agenda::waiting() const {
  Array<std::uint8_t> functions(masters_.size());
  std::ranges::transform(masters_, functions.begin(), &Master::functions);
  for (const Lists& lists : lists_) {
    for (const detail::Task& task : lists.again)
      functions[raw(task.vertex)] |= static_cast<std::uint8_t>(task.functions);
  }
  return functions;
}

std::string Agenda::describe(LocalId master) const {
  const auto [slot, functions] = masters_[raw(master)];
  const bool waits = functions != 0 || std::ranges::binary_search(lists_[slot].again, master, {},
                                                                  &detail::Task::vertex);
  return waits ? "waits for colour " + std::to_string(colors_[slot]) : "";
}

std::optional<std::uint32_t> Agenda::next_color(std::optional<std::uint32_t> color) const {
  const auto next = color ? colors_with_tasks_.upper_bound(*color) : colors_with_tasks_.begin();
  return next == colors_with_tasks_.end() ? std::nullopt : std::optional(*next);
}

std::span<const detail::Task> Agenda::open(std::uint32_t color) {
  if (colors_with_tasks_.erase(color) == 0) return {};
  open_slot_ = std::ranges::lower_bound(colors_, color) - colors_.begin();
  auto& [woken, again] = lists_[open_slot_];
  std::swap(open_, again);
  again.clear();
  std::swap(again_, again);  // For its memory.
  if (woken.empty()) return open_;

  for (const detail::Task& task : open_) {
    std::uint8_t& functions = masters_[raw(task.vertex)].functions;
    if (functions == 0) woken.push_back(task.vertex);
    functions |= static_cast<std::uint8_t>(task.functions);
  }
  if (!std::ranges::is_sorted(woken)) radix_sort(woken, [](LocalId vertex) { return raw(vertex); });
  open_.resize(woken.size());
  std::ranges::transform(woken, open_.begin(), [masters = masters_.data()](LocalId vertex) {
    return detail::Task{vertex, std::exchange(masters[raw(vertex)].functions, 0)};
  });
  woken.clear();
  return open_;
}

void Agenda::close() {
  if (again_.empty()) return;
  std::swap(lists_[open_slot_].again, again_);
  colors_with_tasks_.insert(colors_[open_slot_]);
}

}  // namespace weft
