#include "weft/core/detail/vertex_set.hpp"

#include <doctest/doctest.h>

#include <set>
#include <vector>

#include "weft/core/random.hpp"

namespace weft {
namespace {

void compare_with_plain_set(std::uint32_t size, int steps) {
  RandomStream random(1);
  const auto any_range = [&] {
    const auto begin = static_cast<std::uint32_t>(random.below(size + 1));
    return IdRange{begin, begin + static_cast<std::uint32_t>(random.below(size + 1 - begin))};
  };
  VertexSet set(size);
  std::set<LocalId> plain;
  for (int step = 0; step < steps; ++step) {
    const IdRange added = any_range();
    const IdRange removed = any_range();
    const LocalId single{static_cast<std::uint32_t>(random.below(size))};
    if (step % 5 == 0) {
      set.clear();
      plain.clear();
    }
    set.insert(added);
    set.erase(removed);
    REQUIRE(set.count(removed) == 0);
    set.insert(single);
    REQUIRE(set.contains(single));
    for (std::uint32_t v = added.begin; v < added.end; ++v) plain.insert(LocalId{v});
    for (std::uint32_t v = removed.begin; v < removed.end; ++v) plain.erase(LocalId{v});
    plain.insert(single);

    const IdRange window = any_range();
    std::vector<LocalId> visited;
    set.for_each(window, [&](LocalId vertex) { visited.push_back(vertex); });
    REQUIRE(visited == std::vector(plain.lower_bound(LocalId{window.begin}),
                                   plain.lower_bound(LocalId{window.end})));
    REQUIRE(set.count(window) == visited.size());
  }
}

TEST_CASE("a vertex set behaves as a plain set, across the edges of its words and their groups") {
  compare_with_plain_set(192, 2000);
  compare_with_plain_set(3 * 4096, 100);
}

}  // namespace
}  // namespace weft
