// With drawn thresholds, tiny graphs take the paths of large ones, and get the same results.
#include <doctest/doctest.h>

#include "generators.hpp"
#include "programs.hpp"
#include "reference.hpp"
#include "searches.hpp"

namespace weft::testing {
namespace {

Outcome with_thresholds(Setup setup, std::uint64_t number, const TestGraph& graph,
                        const Plan& plan) {
  setup.engine.thresholds = number;
  return run_on_graph(setup, graph, plan);
}

TEST_CASE("0 stands for the default thresholds, which no size of a graph changes") {
  CHECK(draw_thresholds(0) == Thresholds());
  for (const std::uint64_t edges : {0UL, 5000UL, UINT64_MAX})
    CHECK(scaled_to(edges, {}) == Thresholds());
  const Thresholds tiny{.updates_per_batch = 2};
  CHECK(scaled_to(300, tiny) == tiny);
  CHECK(scaled_to(100'000, tiny).updates_per_batch > 100);
  CHECK(scaled_to(UINT64_MAX, tiny) == Thresholds());
}

TEST_CASE("about half of the seeds draw thresholds, unless the search names them") {
  Search drawing{.plan = distances(), .faults = std::vector<Fault>()};
  const auto count_drawn = [&] {
    std::uint64_t drawn = 0;
    for (drawing.first_seed = 0; drawing.first_seed < 100; ++drawing.first_seed)
      drawn += first_scenario(drawing, {}).job.engine.thresholds == Thresholds() ? 0 : 1;
    return drawn;
  };
  CHECK(count_drawn() > 35);
  CHECK(count_drawn() < 65);
  drawing.invocation.options = {{"--thresholds", "0.5"}};
  CHECK(count_drawn() == 0);
  drawing.invocation.options.clear();
  drawing.engine.thresholds = 0;
  CHECK(count_drawn() == 0);
  drawing.engine.thresholds = 7;
  CHECK(count_drawn() == 100);
}

TEST_CASE("a search on tiny graphs takes every path of the sync engine") {
  const auto paths_taken = [](std::optional<std::uint64_t> thresholds) {
    EngineResult taken;
    for (const Plan& plan : {hops_back_from(0), hops_by_message(0), pagerank(5), piling_up(2, 5)}) {
      const Findings findings = search(plan, {.name = "sync", .thresholds = thresholds});
      CHECK_MESSAGE(findings.violations == 0, describe(findings));
      taken += findings.counts;
    }
    return taken;
  };
  const EngineResult drawn = paths_taken(std::nullopt);
  for (const Path path : {Path::tiled_gather, Path::row_gather, Path::early_apply, Path::pull,
                          Path::push, Path::burst})
    CHECK_MESSAGE(drawn[path] > 0, "path ", raw(path));
  const EngineResult usual = paths_taken(0);
  CHECK(usual[Path::early_apply] + usual[Path::burst] == 0);
}

TEST_CASE("searches on tiny graphs with drawn thresholds take every other path") {
  EngineResult taken;
  const auto add_search = [&](const Plan& plan, const EngineRequest& engine,
                              std::optional<SnapshotMode> mode = {}, std::uint64_t first = 0) {
    const Findings findings = run_search({.plan = plan,
                                          .engine = engine,
                                          .snapshot_mode = mode,
                                          .properties = {Property::terminates},
                                          .first_seed = first,
                                          .seeds = 60,
                                          .shrinks = false,
                                          .threads = 2});
    CHECK_MESSAGE(findings.violations == 0, describe(findings));
    taken += findings.counts;
  };
  const EngineRequest caching{.name = "sync", .delta_cache = true};
  add_search(plan_for(PageRank{}, caching), caching);
  add_search(component_sizes(), {"async-serializable"});
  add_search(stirring(Writes::neighbors), {"locking"});
  add_search(stirring(Writes::edges), {"disk"});
  for (const bool consistent : {false, true})
    add_search(audited_transfers(consistent), {"locking"});
  for (std::uint64_t first = 0; first < 1200 && taken[Path::saved_before_record] == 0; first += 60)
    add_search(stirring(Writes::edges), {"locking"}, SnapshotMode::async, first);
  for (auto path = raw(Path::delta_posted); path < raw(Path::count); ++path)
    CHECK_MESSAGE(taken[Path{path}] > 0, "path ", path);
}

TEST_CASE("thresholds change no bit on the chromatic and disk engines") {
  CHECK(rc::check([] {
    const TestGraph graph = *any_graph();
    Setup setup = *any_setup();
    setup.engine = {*rc::gen::element<std::string>("chromatic", "disk")};
    if (setup.engine.name == "disk") setup.workers = 1;
    const Plan plan =
        *rc::gen::element(0, 1) == 0
            ? stirring(*rc::gen::element(Writes::vertex, Writes::edges, Writes::neighbors))
            : plan_for(PageRank{}, setup.engine);
    const auto number = *rc::gen::arbitrary<std::uint64_t>();
    RC_ASSERT(with_thresholds(setup, number, graph, plan).table ==
              with_thresholds(setup, 0, graph, plan).table);
  }));
}

TEST_CASE("on the sync engine they change only the rounding, on graphs of several chunks too") {
  const std::vector plans{hops_back_from(0),
                          hops_by_message(0),
                          piling_up(2, 5),
                          distances(),
                          message_counts(),
                          pagerank(4),
                          plan_for(KCore{}, {}),
                          plan_for(Components{}, {}),
                          plan_for(StrongComponents{}, {}),
                          plan_for(Triangles{}, {})};
  std::uint64_t number = 0;
  for (const TestGraph& graph : {road(15), kronecker(8, 3, true)}) {
    for (const Plan& plan : plans) {
      const Outcome usual = run_on_graph({}, graph, plan);
      for (std::uint32_t turn = 0; turn < 12 / thinning; ++turn) {
        const Setup setup{.workers = 1 + turn % 2, .threads = 3, .cut = Cut::range};
        const Outcome drawn = with_thresholds(setup, ++number, graph, plan);
        const auto is_close = [](const auto& a, const auto& b) {
          return a == b ||
                 (a.first == b.first && a.second == doctest::Approx(b.second).epsilon(1e-12));
        };
        CHECK_MESSAGE(std::ranges::equal(drawn.values, usual.values, is_close), "thresholds ",
                      number);
      }
    }
  }
}

}  // namespace
}  // namespace weft::testing
