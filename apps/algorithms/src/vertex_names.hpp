// The input's names for the vertices that one worker's rows mention. Each is fetched once.
#pragma once

#include <bit>
#include <string>
#include <vector>

#include "weft/ending.hpp"

namespace weft::algorithms {

class VertexNames {
 public:
  /// Collective. `mention(master, add)` calls `add(id)` for each vertex, other than the master,
  /// that its rows name. That costs about `work`.
  template <class Mention>
  VertexNames(const Worker& worker, const GraphPart& graph, Work work, const Mention& mention) {
    // A lone worker's masters are all the vertices.
    const bool has_all = worker.count() == 1;
    worker.executor().run(graph.masters() * (10 + (has_all ? 0 : work)), [&] {
      ids_.reserve(graph.masters());
      slots_.assign(std::bit_ceil(graph.masters() * std::size_t{3} / 2 + 4), empty);
      for (std::uint32_t v = 0; v < graph.masters(); ++v) add(graph.id(LocalId{v}));
      for (std::uint32_t v = 0; !has_all && v < graph.masters(); ++v)
        mention(LocalId{v}, [this](std::uint64_t id) { add(id); });
    });
    starts_.reserve(ids_.size() + 1);
    starts_.push_back(0);
    for (std::span<const std::uint64_t> rest = ids_;
         worker.all_reduce(!rest.empty(), std::logical_or());) {
      const std::vector<std::string> names =
          graph.names_of(rest.first(std::min(rest.size(), names_per_fetch)));
      rest = rest.subspan(names.size());
      worker.executor().run(4 * names.size(), [&] {
        for (const std::string& name : names) starts_.push_back((text_ += name).size());
      });
    }
  }

  std::string_view of_id(std::uint64_t id) const { return name_at(slots_[slot_for(id)]); }
  std::string_view of_master(LocalId master) const { return name_at(raw(master)); }
  /// Of all the names, to change in place.
  std::span<char> characters() { return text_; }

 private:
  static constexpr std::size_t names_per_fetch = 1 << 16;
  static constexpr std::uint32_t empty = UINT32_MAX;

  std::string_view name_at(std::size_t place) const {
    return {text_.data() + starts_[place], text_.data() + starts_[place + 1]};
  }

  /// Its own, or the empty one that it would take.
  std::size_t slot_for(std::uint64_t id) const {
    std::size_t slot = mix(id) & (slots_.size() - 1);
    while (slots_[slot] != empty && ids_[slots_[slot]] != id)
      slot = (slot + 1) & (slots_.size() - 1);
    return slot;
  }

  void add(std::uint64_t id) {
    std::uint32_t& place = slots_[slot_for(id)];
    if (place != empty) return;
    if (ids_.size() == empty)
      throw InputError("a worker's rows would name 2^32 vertices or more; use more workers");
    place = static_cast<std::uint32_t>(ids_.size());
    ids_.push_back(id);
    if (3 * ids_.size() < 2 * slots_.size()) return;
    slots_.assign(2 * slots_.size(), empty);
    for (std::uint32_t i = 0; i < ids_.size(); ++i) slots_[slot_for(ids_[i])] = i;
  }

  Array<std::uint32_t> slots_;
  Array<std::uint64_t> ids_;
  /// The names, beside `ids_`.
  Array<std::uint64_t> starts_;
  std::string text_;
};

/// The masters for which `keeps(master)` is true.
template <class Keeps>
std::vector<LocalId> masters_where(const Worker& worker, const GraphPart& graph,
                                   const Keeps& keeps) {
  std::vector<LocalId> masters;
  worker.executor().run(graph.masters(), [&] {
    for (std::uint32_t v = 0; v < graph.masters(); ++v) {
      if (keeps(LocalId{v})) masters.push_back(LocalId{v});
    }
  });
  return masters;
}

}  // namespace weft::algorithms
