#include "generators.hpp"

#include <tuple>

namespace weft::testing {
namespace {

std::string spell(int style, std::uint64_t vertex) {
  switch (style) {
    case 1:
      return std::to_string(vertex * 1'000'003);
    case 2:
      return std::to_string(vertex % 2 == 0 ? vertex : 0 - vertex);
    case 3:
      return std::to_string(static_cast<std::int64_t>(vertex * 7) - 100);
    case 4:
      return vertex % 3 == 0 ? "Zoë " + std::to_string(vertex)
                             : std::string(vertex % 2, '0') + std::to_string(vertex / 3);
    default:
      return std::to_string(vertex);
  }
}

/// Of any size from the start, unlike rapidcheck's own ranges.
rc::Gen<int> below(int bound) { return rc::gen::resize(100, rc::gen::inRange(0, bound)); }

}  // namespace

rc::Gen<TestGraph> any_graph() {
  using Triple = std::tuple<int, int, int>;
  const auto edge = rc::gen::tuple(rc::gen::oneOf(below(3), rc::gen::inRange(0, 40)),
                                   rc::gen::inRange(0, 40), below(10));
  const auto edges =
      rc::gen::scale(3, rc::gen::nonEmpty(rc::gen::container<std::vector<Triple>>(edge)));
  return rc::gen::apply(
      [](const std::vector<Triple>& triples, int style, int flags) {
        TestGraph graph{{}, (flags & 1) == 0, (flags & 2) != 0, (flags & 4) != 0};
        for (const auto& [source, target, weight] : triples) {
          graph.edges.push_back({spell(style, source), spell(style, target), weight});
        }
        return graph;
      },
      edges, below(5), below(8));
}

rc::Gen<Cut> any_cut() {
  // Half are edge cuts, though those are fewer.
  return rc::gen::oneOf(rc::gen::cast<Cut>(below(raw(Cut::hash))),
                        rc::gen::element(Cut::hash, Cut::metis));
}

rc::Gen<Setup> any_setup() {
  return rc::gen::apply(
      [](int workers, int threads, std::uint64_t seed, int cut, int flags) {
        Setup setup{static_cast<std::uint32_t>(1 + workers), static_cast<unsigned>(1 + threads),
                    seed, static_cast<Cut>(cut), (flags & 1) == 0 ? "c5n" : "hostile"};
        if ((flags & 2) != 0) setup.edge_cut = Cut::metis;
        if ((flags & 4) != 0) setup.limits.rows_per_loader = 8;
        return setup;
      },
      rc::gen::oneOf(below(4), below(20)), below(5), rc::gen::arbitrary<std::uint64_t>(),
      below(raw(Cut::hash)), below(8));
}

rc::Gen<Setup> any_engine_setup() {
  return rc::gen::apply(
      [](Setup setup, int kind) {
        setup.workers = 1 + (setup.workers - 1) % 6;
        setup.engine.name = engines_in_memory.at(static_cast<std::size_t>(kind));
        return setup;
      },
      any_setup(), below(static_cast<int>(engines_in_memory.size())));
}

}  // namespace weft::testing
