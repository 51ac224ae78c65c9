// Each oracle of results can fail: it is shown a right run that has been tampered with.
#include <doctest/doctest.h>

#include "check/draw_graph.hpp"
#include "check/judge.hpp"
#include "check/oracles/compare.hpp"
#include "programs.hpp"
#include "searches.hpp"

namespace weft::testing {
namespace {

Scenario drawn_for(const Plan& plan, const std::string& kind, std::uint64_t seed,
                   CheckLimits limits = {}) {
  const Search drawing{.plan = plan,
                       .engine = {kind},
                       .faults = std::vector<Fault>(),
                       .first_seed = seed,
                       .limits = limits};
  return first_scenario(drawing, {{Property::terminates, Property::result}});
}

std::string account_after(const Scenario& scenario, FunctionRef<void(RunRecord&)> tamper) {
  RunRecord record = run_scenario(scenario);
  REQUIRE(judge_run(scenario, record).flaws.empty());
  tamper(record);
  const Judgment judgment = judge_run(scenario, record);
  return judgment.flaws.empty() ? "" : judgment.flaws.front().account;
}

TEST_CASE("a run that lacks its last vertex, or has one too many, is wrong") {
  const auto lose_last = [](RunRecord& record) {
    record.data.erase(std::prev(record.data.end()));
    record.rows.ids.pop_back();
  };
  const auto add_one = [](RunRecord& record) { record.data[{UINT64_MAX}] = {}; };
  const Scenario in_supersteps = drawn_for(distances(), "sync", 0);
  const Scenario by_color = drawn_for(stirring(Writes::vertex), "chromatic", 0);
  CHECK(account_after(in_supersteps, lose_last).find("found    no row") != std::string::npos);
  CHECK(account_after(by_color, lose_last).find("The run lacks it") != std::string::npos);
  CHECK(account_after(by_color, add_one).find("not in the graph") != std::string::npos);
}

TEST_CASE("the sync engine is held to every task of plain supersteps") {
  CHECK(account_after(drawn_for(distances(), "sync", 0), [](RunRecord& record) {
          --record.report.engine.updates;
        }).starts_with("The engine ran other tasks"));
}

struct Reading {
  std::int8_t level;
  std::vector<float> samples;
  std::optional<std::string> note;
  static constexpr std::array field_names{"level", "samples", "note"};
};

TEST_CASE("values are shown by field, and reals agree within either tolerance") {
  const auto tree = [](const Reading& value) {
    return tree_of(detail::shape_of<Reading>(), encode(value));
  };
  CHECK(detail::show(Reading{-3, {0.5F}, "ok"}) == "{level: -3, samples: [0.5], note: \"ok\"}");
  const ValueTree one = tree({1, {1000, 0}, {}});
  const ValueTree near = tree({1, {1001, 1e-7F}, {}});
  CHECK(first_difference(one, near, {0, 1e-6}) == ".samples[0]");
  CHECK(first_difference(one, near, {1e-2, 0}) == ".samples[1]");
  CHECK_FALSE(first_difference(one, near, {1e-2, 1e-6}));
  CHECK(first_difference(one, tree({2, {1000, 0}, {}}), {1, 5}) == ".level");
}

TEST_CASE("any fifty seeds draw large graphs, wide ids and odd weights, unless limits forbid") {
  struct Seen {
    std::size_t vertices = 0;
    std::uint64_t id = 0;
    double least_weight = 9;
    bool has_fraction = false;
  };
  const auto survey = [](const CheckLimits& limits) {
    Seen seen;
    for (std::uint64_t seed = 100; seed < 150; ++seed) {
      const InlineGraph graph = drawn_for(distances(), "sync", seed, limits).graph;
      seen.vertices = std::max(seen.vertices, graph.vertices().size());
      for (const InlineGraph::Edge& edge : graph.edges) {
        seen.id = std::max<std::uint64_t>(seen.id, std::stoull(edge.target));
        seen.least_weight = std::min(seen.least_weight, edge.weight);
        seen.has_fraction |= edge.weight != static_cast<int>(edge.weight);
      }
    }
    return seen;
  };
  const Seen wide = survey({});
  CHECK(
      (wide.vertices > 900 && wide.id > UINT32_MAX && wide.least_weight == 0 && wide.has_fraction));
  const Seen bound =
      survey({.max_vertices = 9, .max_id = 99, .min_weight = 2, .whole_weights = true});
  CHECK((bound.vertices == 9 && bound.id <= 99 && bound.least_weight == 2 && !bound.has_fraction));
  CHECK_THROWS_AS(check_limits({.min_weight = 1.2, .max_weight = 1.8, .whole_weights = true}),
                  InputError);
}

}  // namespace

struct Idle {
  using Value = int;
  Value init(const Vertex& /*vertex*/) const { return 0; }
};
template <class Hooks>
struct IdleWith : Idle, Hooks {
  void update(Scope<IdleWith>& /*scope*/) const {}
};
template <class Hooks>
constexpr detail::Mistake mistake_with = detail::mistake_in<IdleWith<Hooks>>();

struct TruthfulInvariant {
  bool check_end(const WholeGraph& graph) const;
};
struct ChangingInvariant {
  std::string check_always(const WholeGraph& graph);
};
struct ReferenceWithoutAnswer {
  int reference(const WholeGraph& graph) const;
};
struct GeneratorOfRows {
  std::vector<int> draw_graph(RandomStream& random) const;
};
struct UnrelatedNames {
  double reference = 0;
  int answer(int question) const;
  void check_limits() const;
};
static_assert(mistake_with<TruthfulInvariant> == detail::Mistake::invariant);
static_assert(mistake_with<ChangingInvariant> == detail::Mistake::invariant);
static_assert(mistake_with<ReferenceWithoutAnswer> == detail::Mistake::reference);
static_assert(mistake_with<GeneratorOfRows> == detail::Mistake::drawn_graphs);
static_assert(mistake_with<UnrelatedNames> == detail::Mistake::none);

}  // namespace weft::testing
