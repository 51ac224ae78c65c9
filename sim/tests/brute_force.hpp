// What each level means, by running a plain store in every order. It knows no dependencies.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <numeric>
#include <vector>

#include "weft/sim/levels.hpp"

namespace weft::sim::brute {

/// A store has `commit(t)`, which is false if t's writes do not fit; `explains(t, states)`,
/// whether each read of t saw one of these states; and `collide(a, b)`, whether both write one
/// datum.
template <class Store>
bool order_keeps(Level level, Store store, const std::vector<std::uint32_t>& order,
                 const std::vector<std::array<std::int64_t, 2>>& times) {
  std::vector<Store> states{store};
  for (std::size_t i = 0; i < order.size(); ++i) {
    const std::uint32_t t = order[i];
    bool is_explained =
        store.explains(t, std::span(states).subspan(level == Level::read_committed ? 0 : i));
    // A snapshot may be older, back to the last commit that wrote one of the same data.
    for (std::size_t age = i; level == Level::snapshot_isolation && age > 0; --age) {
      if (store.collide(t, order[age - 1])) break;
      is_explained |= store.explains(t, std::span(states).subspan(age - 1, 1));
    }
    for (std::size_t j = 0; level == Level::strict_serializable && j < i; ++j)
      is_explained &= times[t][1] >= times[order[j]][0];
    if (!is_explained || !store.commit(t)) return false;
    states.push_back(store);
  }
  return true;
}

/// `times` has each transaction's start and end.
template <class Store>
bool keeps(Level level, const Store& store, const std::vector<std::array<std::int64_t, 2>>& times) {
  std::vector<std::uint32_t> order(times.size());
  std::iota(order.begin(), order.end(), 0);
  do {
    if (order_keeps(level, store, order, times)) return true;
  } while (std::ranges::next_permutation(order).found);
  return false;
}

}  // namespace weft::sim::brute
