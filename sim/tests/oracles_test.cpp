#include "weft/sim/oracles.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <numeric>

#include "weft/sim/history_file.hpp"

namespace weft::sim {
namespace {

/// Tries every order on a plain store of versions.
bool some_order_explains(const History& history) {
  std::vector<std::uint32_t> order(history.updates.size());
  std::iota(order.begin(), order.end(), 0);
  do {
    std::array<std::uint64_t, 3> store{};
    bool fits = true;
    for (const std::uint32_t index : order) {
      const UpdateRecord& update = history.updates[index];
      for (const Access& read : history.reads_of(update))
        fits &= store.at(read.datum) == read.version;
      for (const Access& write : history.writes_of(update))
        fits &= ++store.at(write.datum) == write.version;
    }
    if (fits) return true;
  } while (std::ranges::next_permutation(order).found);
  return false;
}

/// Five updates over three data, whose reads are sometimes one version behind.
History racy_history(RandomStream& random) {
  History history;
  history.data = {{0}, {1}, {2}};
  std::array<std::uint32_t, 3> versions{};
  for (int update = 0; update < 5; ++update) {
    std::vector<Access> reads;
    std::vector<Access> writes;
    for (std::uint32_t datum = 0; datum < 3; ++datum) {
      std::uint32_t& version = versions.at(datum);
      const std::uint32_t seen = version > 0 && random.below(4) == 0 ? version - 1 : version;
      if (random.below(2) == 0) reads.push_back({datum, seen});
      if (random.below(3) > 0) continue;
      writes.push_back({datum, seen + 1});
      version = seen + 1;
    }
    history.add({}, reads, writes);
  }
  return history;
}

TEST_CASE("the verdict agrees with trying every serial order") {
  RandomStream random(1);
  int serializable = 0;
  for (int trial = 0; trial < 1500; ++trial) {
    const History history = racy_history(random);
    const Verdict verdict = judge(history);
    REQUIRE(verdict.cycle.empty() == some_order_explains(history));
    History reordered = history;
    for (std::size_t i = 0; i < verdict.order.size(); ++i)
      reordered.updates[i] = history.updates[verdict.order[i]];
    const bool has_twins = std::ranges::any_of(history.updates, [&](const UpdateRecord& update) {
      return std::ranges::any_of(history.writes_of(update), [&](Access write) {
        return std::ranges::count_if(history.updates, [&](const UpdateRecord& other) {
                 return std::ranges::count(history.writes_of(other), write) > 0;
               }) > 1;
      });
    });
    // Two writes of one version are a lost update.
    if (has_twins) REQUIRE(survey(history, false).cycles.contains(Anomaly::g_single));
    if (has_twins) REQUIRE_FALSE(find_violation(history, Level::snapshot_isolation).empty());
    if (!verdict.cycle.empty()) continue;
    ++serializable;
    REQUIRE(judge(reordered).order == std::vector<std::uint32_t>{0, 1, 2, 3, 4});
  }
  CHECK(serializable > 300);
  CHECK(serializable < 1200);
}

TEST_CASE("of a long cycle and a short one, the short one is told in words") {
  const History history = parse_history(
                              R"({"reads": [["a", 0]], "writes": [["b", 1]]}
         {"reads": [["b", 0]], "writes": [["c", 1]]}
         {"reads": [["c", 0]], "writes": [["a", 1]]}
         {"reads": [["y", 0], ["a", 1]], "writes": [["x", 1]]}
         {"reads": [["x", 0]], "writes": [["y", 1]], "vertex": 9, "worker": 2, "start_ns": 1, "end_ns": 2000})",
                              "h.jsonl")
                              .history;
  CHECK(describe(history, judge(history).cycle) ==
        "  update 4 read version 0 of y, which update 5 replaced\n"
        "  update 5 (vertex 9, worker 2, 0.000001 to 0.002000 ms) read version 0 of x, which "
        "update 4 replaced\n");
}

TEST_CASE("conflicting updates that overlap in time are found, though an order explains them") {
  History history = parse_history(R"({"reads": [], "writes": [["a", 1]]}
                                     {"reads": [["a", 1]], "writes": []})",
                                  "h.jsonl")
                        .history;
  history.updates[0].end_ns = 10;
  history.updates[1].start_ns = 10;
  CHECK_FALSE(judge(history).overlap);
  history.updates[1].start_ns = 9;
  CHECK(judge(history).overlap);
  CHECK(judge(history).cycle.empty());
}

TEST_CASE("a task is lost unless its vertex starts after it was scheduled") {
  History history;
  history.add({.vertex = GlobalId{7}, .start_ns = 5}, {}, {});
  history.wakes = {{GlobalId{7}, 5}};
  CHECK(find_unserved(history).empty());
  history.wakes = {{GlobalId{7}, 6}};
  CHECK(find_unserved(history).size() == 1);
  history.wakes = {{GlobalId{7}, 5, 2}};
  CHECK(find_unserved(history).size() == 1);
  history.wakes = {{GlobalId{8}, 0}};
  CHECK(find_unserved(history).size() == 1);
}

TEST_CASE("a run's history that lacks a version is refused, not passed") {
  const auto refused = [](std::vector<Access> reads, std::vector<Access> writes, const char* text) {
    History history;
    history.data = {{0}};
    history.add({}, reads, writes);
    CHECK_THROWS_WITH_AS(judge(history), doctest::Contains(text), InputError);
  };
  refused({{0, UINT32_MAX}}, {}, "no update wrote version 4294967295");
  refused({}, {{0, 2}}, "no update wrote version 1");
}

TEST_CASE("a cut must hold what its updates depend on, their versions and their requests") {
  // Vertex 0 writes itself and asks for vertex 1, which reads that and writes itself.
  const auto history_of = [](bool with_first, bool with_second) {
    History history;
    history.data = {{0}, {1}};
    std::vector<Access> first{{0, 1}};
    std::vector<Access> second{{1, 1}};
    if (with_first) history.add({.vertex = GlobalId{0}, .start_ns = 1, .end_ns = 2}, {}, first);
    if (with_first) history.wakes.push_back({GlobalId{1}, 2});
    if (with_second)
      history.add({.vertex = GlobalId{1}, .start_ns = 3, .end_ns = 4}, first, second);
    return history;
  };
  const History whole = history_of(true, true);
  const History early = history_of(true, false);
  const Holdings sound{{{0}, {1, 0}}, {{1}, {0, 1}}};
  CHECK(judge_closure(whole, early, sound).empty());
  CHECK(judge_pending(early, sound).empty());
  CHECK(judge_pending(early, {{{0}, {1, 0}}}).starts_with("It lacks the task"));
  CHECK(judge_closure(whole, early, {}).starts_with("It holds version 0 of v:0, and includes"));
  CHECK(judge_closure(whole, history_of(false, true), {{{1}, {1, 0}}})
            .ends_with("which read version 1.\n"));
  CHECK(judge_closure(early, whole, sound).ends_with("no part of the job's history.\n"));
}

}  // namespace
}  // namespace weft::sim
