#include "weft/core/generate.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <vector>

namespace weft {
namespace {

struct Made {
  Made(const Generator& generator, std::size_t vertices) : in(vertices), out(vertices) {
    for (std::uint64_t piece = 0; piece < generator.pieces; ++piece) {
      generator.make(piece, [&](std::uint64_t source, std::uint64_t target) {
        ++out.at(source);
        ++in.at(target);
        ++edges;
        if (source != target) simple.emplace(source, target);
      });
    }
  }

  std::vector<int> in;
  std::vector<int> out;
  std::size_t edges = 0;
  std::set<std::pair<std::uint64_t, std::uint64_t>> simple;
};

TEST_CASE("a Kronecker graph has its stated size and Graph500's skew, and follows the seed") {
  const Made graph(kronecker_graph(10, 100, Random(1)), 1024);
  CHECK(graph.edges == 102'400);
  const double hub = 102'400 * std::pow(0.57 + 0.19, 10);
  CHECK(std::ranges::max(graph.out) == doctest::Approx(hub).epsilon(0.05));
  CHECK(std::ranges::max(graph.in) == doctest::Approx(hub).epsilon(0.05));
  const auto small = [](std::uint64_t seed) {
    return Made(kronecker_graph(6, 4, Random(seed)), 64).simple;
  };
  CHECK((small(1) == small(1)));
  CHECK((small(1) != small(2)));
}

TEST_CASE("a power-law graph is simple, with Zipf's out-degrees and even in-degrees") {
  const Made graph(power_law_graph(20'000, 2, Random(1)), 20'000);
  CHECK(graph.simple.size() == graph.edges);
  CHECK(std::ranges::count(graph.out, 1) == doctest::Approx(20'000 / 1.645).epsilon(0.03));
  CHECK(std::ranges::count(graph.out, 2) == doctest::Approx(20'000 / 1.645 / 4).epsilon(0.06));
  CHECK(std::ranges::max(graph.in) - std::ranges::min(graph.in) <= 4);
  for (std::uint64_t vertices = 2; vertices < 30; ++vertices) {
    const Made dense(power_law_graph(vertices, 1, Random(vertices)), vertices);
    CHECK(dense.simple.size() == dense.edges);
  }
}

TEST_CASE("a mesh joins each vertex to its neighbours along three axes, once") {
  const Made graph(mesh_graph(30), 27'000);
  CHECK(graph.simple.size() == 3 * 29 * 30 * 30);
  CHECK(graph.edges == graph.simple.size());
  CHECK(std::ranges::count(graph.out, 3) == 29 * 29 * 29);
}

TEST_CASE("a uniform graph has its stated size, and no hub") {
  const Made graph(uniform_graph(10, 100, Random(1)), 1024);
  CHECK(graph.edges == 102'400);
  CHECK(std::ranges::max(graph.out) < 150);
  CHECK(std::ranges::min(graph.in) > 55);
}

TEST_CASE("a road graph has three quarters of a square grid's edges, and no others") {
  const Made graph(road_graph(200, Random(1)), 40'000);
  CHECK(graph.edges == doctest::Approx(0.75 * 2 * 199 * 200).epsilon(0.01));
  CHECK(graph.edges == graph.simple.size());
  CHECK(std::ranges::all_of(graph.simple, [](const auto& edge) {
    return edge.second == edge.first + 200 ||
           (edge.second == edge.first + 1 && edge.second % 200 != 0);
  }));
}

}  // namespace
}  // namespace weft
