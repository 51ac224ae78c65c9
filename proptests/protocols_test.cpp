// The optimistic and the bounded engine keep what they promise, and no more.
#include <doctest/doctest.h>

#include <weft/algorithms.hpp>
#include <weft/weft.hpp>

namespace weft {
namespace {

/// Leaves change for as long as the hub has not committed, and the hub reads them all.
struct RestlessLeaves {
  struct Value {
    std::uint64_t runs;
    bool is_hub;
  };

  Value init(const Vertex& vertex) const { return {0, vertex.id() == 0}; }
  void update(Scope<RestlessLeaves>& scope) const {
    bool hub_waits = false;
    for (const auto link : scope.links())
      hub_waits |= link.value().is_hub && link.value().runs == 0;
    ++scope.write().runs;
    if (hub_waits) scope.schedule();
  }
  std::uint64_t output(const Value& value) const { return value.runs; }
};

/// A vertex and its edges always agree, so only an update that read stale data can throw.
struct ThrowsIfTorn {
  using Value = std::uint32_t;
  struct EdgeValue {
    std::array<std::uint32_t, 2> runs;
  };
  static constexpr Writes writes = Writes::edges;

  Value init(const Vertex& /*vertex*/) const { return 0; }
  EdgeValue init_edge(std::uint64_t /*from*/, std::uint64_t /*to*/, const Edge& /*edge*/) const {
    return {};
  }
  void update(Scope<ThrowsIfTorn>& scope) const {
    const std::uint32_t runs = ++scope.write();
    for (const auto link : scope.links()) {
      if (link.id() == scope.id()) continue;
      if (link.edge().runs[link.outgoing() ? 1 : 0] != link.value()) throw Error("torn");
      link.write_edge().runs[link.outgoing() ? 0 : 1] = runs;
    }
    if (runs < 4) scope.schedule();
  }
};

/// It writes edges and never its vertex, so only an edge's own version shows a conflict.
struct CountsOnEdges {
  using Value = std::uint32_t;
  using EdgeValue = std::uint32_t;
  static constexpr Writes writes = Writes::edges;

  Value init(const Vertex& /*vertex*/) const { return 0; }
  EdgeValue init_edge(std::uint64_t /*from*/, std::uint64_t /*to*/, const Edge& /*edge*/) const {
    return 0;
  }
  void update(Scope<CountsOnEdges>& scope) const {
    for (const auto link : scope.links()) {
      if (link.edge() >= 5) continue;
      ++link.write_edge();
      link.schedule();
    }
  }
};

struct AlwaysThrows {
  using Value = std::uint32_t;

  Value init(const Vertex& /*vertex*/) const { return 0; }
  void update(Scope<AlwaysThrows>& /*scope*/) const { throw InputError("my own words"); }
};

Graph star_on(std::uint32_t workers, std::uint64_t seed) {
  std::vector<std::uint64_t> leaves(300);
  for (std::size_t i = 0; i < leaves.size(); ++i) leaves[i] = i + 1;
  return Context(Simulated{.profile = "hostile", .workers = workers, .seed = seed})
      .graph(std::vector<std::uint64_t>(leaves.size(), 0), leaves);
}

TEST_CASE("a hub commits on the optimistic engine, though its neighbours never rest") {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    const Table table = star_on(6, seed).run(RestlessLeaves{}, {.engine = "optimistic"});
    CHECK(table.column<std::uint64_t>("value").front() == 1);
  }
}

TEST_CASE("an update that throws on stale data is aborted, and one that throws on fresh is not") {
  const CheckResult result = weft::check(ThrowsIfTorn{}, {.engine = "optimistic"});
  CHECK_MESSAGE(result.violations == 0, result.report);
  CHECK_THROWS_WITH_AS(star_on(3, 0).run(AlwaysThrows{}, {.engine = "optimistic"}),
                       doctest::Contains("my own words"), InputError);
}

TEST_CASE("the optimistic engine validates edges") {
  const CheckResult result = weft::check(CountsOnEdges{}, {.engine = "optimistic"});
  CHECK_MESSAGE(result.violations == 0, result.report);
}

TEST_CASE("the bounded engine keeps its bound, and not a tighter one") {
  for (const std::uint32_t staleness : {0U, 1U, 3U}) {
    const CheckResult result =
        weft::check(CountsOnEdges{}, {.engine = "bounded", .seeds = 40, .staleness = staleness});
    CHECK_MESSAGE(result.violations == 0, result.report);
  }
}

}  // namespace
}  // namespace weft
