#include <doctest/doctest.h>

#include "generators.hpp"
#include "programs.hpp"

namespace weft::testing {
namespace {

TEST_CASE("only an edge cut holds an edge on two workers") {
  const TestGraph graph = kronecker(8, 8, false);
  for (const Cut cut : {Cut::grid, Cut::hash}) {
    for_each_shard({4, 1, 0, cut}, graph, [&](Messenger&, const Shard& shard) {
      CHECK((shard.facts.held_edges > shard.facts.edges) == is_edge_cut(cut));
    });
  }
}

}  // namespace
}  // namespace weft::testing
