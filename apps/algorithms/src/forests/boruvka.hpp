#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "forests/trees.hpp"

namespace weft::algorithms::forests {

/// The edge by which a root joined its tree to another. A vertex that is still a root has a loop.
struct Hook {
  double weight = 0;
  /// The id of its end in the root's own tree, and the other's.
  std::uint64_t near = 0;
  std::uint64_t far = 0;
  static constexpr std::array field_names{"weight", "near", "far"};

  bool exists() const { return near != far; }
  /// Ids break ties, so there is just one minimum forest.
  std::tuple<double, std::uint64_t, std::uint64_t> order() const {
    return {weight, std::min(near, far), std::max(near, far)};
  }
};

class Boruvka {
 public:
  using HookOf = FunctionRef<Hook&(LocalId)>;

  explicit Boruvka(const DistributedGraph& graph);
  /// Collective. Takes up the hooks of earlier rounds, after a recovery.
  void restore(HookOf hook_of);
  /// Collective. Joins each tree to its nearest. Returns the count of new hooks on all workers.
  std::uint64_t run_round(HookOf hook_of);

 private:
  /// The lightest edge from a master to another tree, or else a loop.
  struct Exit {
    double weight;
    LocalId near;
    LocalId far;
  };
  struct Offer;

  Hook as_hook(const Exit& exit) const;
  Exit lightest_exit(LocalId master) const;
  void renew_exits();
  Array<std::uint32_t> choose_exits() const;
  std::vector<Offer> exchange_offers() const;

  const DistributedGraph& graph_;
  Trees trees_;
  Array<Exit> exits_;
  /// The roots here whose trees may still grow.
  Array<LocalId> roots_;
};

}  // namespace weft::algorithms::forests
