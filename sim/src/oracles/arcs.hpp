#pragma once

#include <cstdint>
#include <numeric>
#include <span>

#include "weft/sim/oracles.hpp"

namespace weft::sim {

inline constexpr std::uint32_t nobody = UINT32_MAX;

struct Arc {
  std::uint32_t to;
  Conflict conflict;
};

/// A directed graph in compressed rows. `Target` is an Arc, or only the node that it leads to.
template <class Target>
class ArcRows {
 public:
  /// `for_each_arc(add)` calls `add(from, arc)` for each arc. It runs twice, and must repeat.
  template <class ForEachArc>
  ArcRows(std::uint64_t nodes, const ForEachArc& for_each_arc) {
    if (nodes >= nobody) throw InputError("the history has too many updates to be judged");
    offsets_.assign(nodes + 2, 0);
    for_each_arc([&](std::uint32_t from, Arc) { ++offsets_[from + std::size_t{2}]; });
    std::partial_sum(offsets_.begin(), offsets_.end(), offsets_.begin());
    targets_.resize(offsets_.back());
    for_each_arc([&](std::uint32_t from, Arc arc) {
      if constexpr (std::is_same_v<Target, Arc>) {
        targets_[offsets_[from + 1]++] = arc;
      } else {
        targets_[offsets_[from + 1]++] = arc.to;
      }
    });
    offsets_.pop_back();
  }

  std::uint32_t nodes() const { return static_cast<std::uint32_t>(offsets_.size() - 1); }
  std::size_t arcs() const { return targets_.size(); }
  /// A node may be listed several times.
  std::span<const Target> after(std::uint32_t node) const {
    return {targets_.data() + offsets_[node], targets_.data() + offsets_[node + 1]};
  }

 private:
  Array<std::uint64_t> offsets_;
  Array<Target> targets_;
};

using ArcGraph = ArcRows<Arc>;

}  // namespace weft::sim
