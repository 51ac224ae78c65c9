#include "sync/tiles.hpp"

#include <doctest/doctest.h>

#include <numeric>

#include "shared/sweep.hpp"
#include "weft/core/random.hpp"

namespace weft {
namespace {

struct PlainExecutor final : Executor {
  unsigned threads() const override { return 1; }
  void parallel_for(std::size_t tasks, FunctionRef<Work(std::size_t)> /*cost*/,
                    FunctionRef<void(std::size_t)> task) override {
    for (std::size_t i = 0; i < tasks; ++i) task(i);
  }
};

/// Rows of every length from none to longer than a block, over two segments of sources.
LocalGraph skewed_graph() {
  constexpr std::uint32_t vertices = 90'000;
  LocalGraph graph{.master_count = 50'001, .ids = Array<GlobalId>(vertices, GlobalId{})};
  graph.in.offsets = {0};
  graph.out.offsets.assign(vertices + 1, 0);  // The layout reads only the lengths of these rows.
  RandomStream random(1);
  for (std::uint32_t row = 0; row < vertices; ++row) {
    for (std::uint32_t left = 60'000 / (row + 1) + row % 3 / 2; left > 0; --left) {
      const auto source = static_cast<std::uint32_t>(random.below(vertices));
      graph.in.neighbors.push_back(LocalId{source});
      ++graph.out.offsets[source + 1];
    }
    graph.in.offsets.push_back(graph.in.neighbors.size());
  }
  std::partial_sum(graph.out.offsets.begin(), graph.out.offsets.end(), graph.out.offsets.begin());
  return graph;
}

TEST_CASE("walking the tiles meets each arc once, in its own row") {
  const LocalGraph graph = skewed_graph();
  PlainExecutor executor;
  const Tiles tiles = build_tiles(executor, graph, Edges::in);
  REQUIRE(tiles.sources.size() > detail::segment_slots);
  const auto term = [](LocalId source) { return mix(raw(source) + 1); };

  std::vector<std::uint64_t> sums(graph.ids.size());
  std::uint32_t covered = 0;
  for (const detail::TileBlock& block : tiles.blocks) {
    REQUIRE(block.rows.begin == std::exchange(covered, block.rows.end));
    REQUIRE((block.rows.end <= graph.master_count || block.rows.begin >= graph.master_count));
    detail::walk_block(
        block, tiles.sources.data(), term, std::plus(),
        [&](std::uint16_t row, std::uint64_t sum) { sums.at(block.rows.begin + row) += sum; });
  }
  std::vector<std::uint64_t> expected(graph.ids.size());
  for (std::uint32_t row = 0; row < expected.size(); ++row) {
    for (const LocalId source : graph.in.row(LocalId{row})) expected[row] += term(source);
  }
  CHECK((sums == expected));
}

TEST_CASE("rows are cut by arcs as well as by count") {
  const LocalGraph graph = skewed_graph();
  const detail::Sides sides = sides_of(graph, Edges::in);
  const std::vector<IdRange> ranges = cut_rows(graph, sides, 1000, 5000);
  CHECK(ranges.size() < 2 * (graph.in.neighbors.size() / 5000 + graph.ids.size() / 1000));
  for (const IdRange range : ranges) {
    REQUIRE(range.size() <= 1000);
    REQUIRE((range.size() == 1 || count_arcs(sides, range) <= 5000));
  }
}

TEST_CASE("offsets past 2^32 arcs are cut and counted right") {
  constexpr std::uint64_t many = std::uint64_t{3} << 31;
  LocalGraph graph{.master_count = 3, .ids = Array<GlobalId>(3, GlobalId{})};
  graph.in.offsets = {0, many, many + 1, many + 2};
  const Sweep sweep(graph, sides_of(graph, Edges::in));
  CHECK(sweep.arcs() == many + 2);
  CHECK(cut_rows(graph, sweep.sides(), 10, 10).size() == 2);
}

}  // namespace
}  // namespace weft
