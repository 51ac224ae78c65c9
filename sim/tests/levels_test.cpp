#include "weft/sim/levels.hpp"

#include <doctest/doctest.h>

#include <set>

#include "brute_force.hpp"
#include "weft/sim/staleness.hpp"

namespace weft::sim {
namespace {

constexpr std::uint32_t drawn_data = 4;

struct VersionStore {
  const History* history;
  std::array<std::uint32_t, drawn_data> versions{};

  std::span<const Access> writes(std::uint32_t t) const {
    return history->writes_of(history->updates[t]);
  }
  bool commit(std::uint32_t t) {
    return std::ranges::all_of(
        writes(t), [&](Access write) { return ++versions.at(write.datum) == write.version; });
  }
  bool explains(std::uint32_t t, std::span<const VersionStore> states) const {
    return std::ranges::all_of(history->reads_of(history->updates[t]), [&](Access read) {
      return std::ranges::count(writes(t), read) > 0 ||
             std::ranges::any_of(states, [&](const VersionStore& state) {
               return state.versions.at(read.datum) == read.version;
             });
    });
  }
  bool collide(std::uint32_t a, std::uint32_t b) const {
    return std::ranges::find_first_of(writes(a), writes(b), {}, &Access::datum, &Access::datum) !=
           writes(a).end();
  }
};

/// Versions mostly follow the order of the updates, and reads are mostly of recent ones.
History drawn_history(RandomStream& random, std::uint32_t size, bool with_rounds = false) {
  std::vector<std::vector<Access>> reads(size);
  std::vector<std::vector<Access>> writes(size);
  History history;
  for (std::uint32_t datum = 0; datum < drawn_data; ++datum) {
    history.data.push_back({datum});
    std::vector<std::uint32_t> writers;
    for (std::uint32_t t = 0; t < size; ++t) {
      if (random.below(4) == 0) writers.push_back(t);
    }
    if (writers.size() > 1 && random.below(6) == 0) std::swap(writers.front(), writers.back());
    for (std::uint32_t i = 0; i < writers.size(); ++i) writes[writers[i]].push_back({datum, i + 1});
    for (std::uint32_t t = 0; t < size; ++t) {
      auto seen = std::ranges::count_if(writers, [&](std::uint32_t writer) { return writer < t; });
      if (random.below(3) == 0) seen = random.below(random.below(4) == 0 ? writers.size() + 1 : 1);
      if (random.below(5) < 2) reads[t].push_back({datum, static_cast<std::uint32_t>(seen)});
    }
  }
  for (std::uint32_t t = 0; t < size; ++t) {
    UpdateRecord update;
    update.part_of = with_rounds ? static_cast<std::uint32_t>(1 + random.below(6)) : 0;
    update.start_ns = static_cast<std::int64_t>(t + random.below(4));
    update.end_ns = update.start_ns + static_cast<std::int64_t>(random.below(3));
    history.add(update, reads[t], writes[t]);
  }
  return history;
}

TEST_CASE("each level is kept exactly if some run of a plain store at that level explains it") {
  RandomStream random(1);
  std::array<int, levels.size() + 1> by_levels_kept{};
  for (int trial = 0; trial < 3000; ++trial) {
    const History history = drawn_history(random, 5);
    std::vector<std::array<std::int64_t, 2>> times;
    times.reserve(history.updates.size());
    for (const UpdateRecord& update : history.updates)
      times.push_back({update.start_ns, update.end_ns});
    const Survey found = survey(history, true);
    std::size_t kept = 0;
    for (const Level level : levels) {
      const bool keeps = brute::keeps(level, VersionStore{&history}, times);
      CAPTURE(trial);
      REQUIRE(found.violations.at(raw(level)).empty() == keeps);
      REQUIRE(find_violation(history, level).empty() == keeps);
      kept += keeps ? 1 : 0;
    }
    ++by_levels_kept.at(kept);
  }
  CHECK(std::ranges::min(by_levels_kept) > 30);
}

/// By Adya's definitions: 'w' for a write dependency, else 'r' for a read dependency, else 'a' for
/// an anti-dependency, else 0.
char arc_between(const History& history, std::uint32_t from, std::uint32_t to) {
  const auto meet = [](std::span<const Access> ones, std::span<const Access> others, unsigned gap) {
    return std::ranges::any_of(ones, [&](Access one) {
      return std::ranges::count(others, Access{one.datum, one.version + gap}) > 0;
    });
  };
  const UpdateRecord& first = history.updates[from];
  const UpdateRecord& second = history.updates[to];
  if (meet(history.writes_of(first), history.writes_of(second), 1)) return 'w';
  if (meet(history.writes_of(first), history.reads_of(second), 0)) return 'r';
  return meet(history.reads_of(first), history.writes_of(second), 1) ? 'a' : '\0';
}

Anomaly anomaly_by_letters(const std::string& arcs) {
  const auto antis = std::ranges::count(arcs, 'a');
  if (antis == 0) return arcs.find('r') == std::string::npos ? Anomaly::g0 : Anomaly::g1c;
  if (antis == 1) return Anomaly::g_single;
  return (arcs + arcs).find("aa") == std::string::npos ? Anomaly::g_nonadjacent : Anomaly::g2_item;
}

void name_every_cycle(const History& history, std::vector<std::uint32_t>& path,
                      const std::string& arcs, std::set<Anomaly>& names) {
  for (std::uint32_t next = path[0]; next < history.updates.size(); ++next) {
    const char arc = next == path.back() ? '\0' : arc_between(history, path.back(), next);
    if (arc != 0 && next == path[0]) names.insert(anomaly_by_letters(arcs + arc));
    if (arc == 0 || std::ranges::count(path, next) > 0) continue;
    path.push_back(next);
    name_every_cycle(history, path, arcs + arc, names);
    path.pop_back();
  }
}

TEST_CASE("the anomalies named are those of all cycles, and each witness is such a cycle") {
  RandomStream random(2);
  std::map<Anomaly, int> seen;
  for (int trial = 0; trial < 3000; ++trial) {
    const History history = drawn_history(random, 8);
    std::set<Anomaly> expected;
    for (std::uint32_t start = 0; start < history.updates.size(); ++start) {
      std::vector<std::uint32_t> path{start};
      name_every_cycle(history, path, "", expected);
    }
    const Survey found = survey(history, false);
    CAPTURE(trial);
    REQUIRE(found.unsettled.empty());
    REQUIRE(found.cycles.size() == expected.size());
    for (const auto& [anomaly, cycle] : found.cycles) {
      std::string arcs;
      std::set<std::uint32_t> members;
      for (std::size_t i = 0; i < cycle.size(); ++i) {
        REQUIRE(cycle[i].to == cycle[(i + 1) % cycle.size()].from);
        REQUIRE(members.insert(cycle[i].from).second);
        arcs += arc_between(history, cycle[i].from, cycle[i].to);
      }
      REQUIRE(arcs.find('\0') == std::string::npos);
      REQUIRE(anomaly_by_letters(arcs) == anomaly);
      REQUIRE(expected.contains(anomaly));
      ++seen[anomaly];
    }
  }
  CHECK(seen.size() == 5);
  for (const auto& entry : seen) CHECK(entry.second > 30);
}

std::uint64_t staleness_of(const History& history, const UpdateRecord& reader, Access read) {
  std::uint64_t amount = 0;
  for (const UpdateRecord& writer : history.updates) {
    for (const Access write : history.writes_of(writer)) {
      if (write.datum != read.datum || write.version <= read.version) continue;
      if (reader.round() == 0 && writer.end_ns < reader.start_ns) ++amount;
      if (writer.round() < reader.round())
        amount = std::max<std::uint64_t>(amount, reader.round() - writer.round());
    }
  }
  return amount;
}

TEST_CASE("the greatest staleness is that found by setting every read against every write") {
  RandomStream random(3);
  std::set<std::pair<bool, std::uint64_t>> seen;
  for (int trial = 0; trial < 2000; ++trial) {
    const bool with_rounds = trial % 2 == 0;
    const History history = drawn_history(random, 10, with_rounds);
    std::uint64_t expected = 0;
    for (const UpdateRecord& reader : history.updates) {
      for (const Access read : history.reads_of(reader))
        expected = std::max(expected, staleness_of(history, reader, read));
    }
    const Staleness found = greatest_staleness(history, true).value_or(Staleness{.amount = 99});
    REQUIRE(found.amount == expected);
    REQUIRE(found.unit == (with_rounds ? StalenessUnit::rounds : StalenessUnit::versions));
    REQUIRE(greatest_staleness(history, false).has_value() == with_rounds);
    seen.emplace(with_rounds, expected);
    if (expected == 0) continue;
    REQUIRE(staleness_of(history, history.updates[found.reader], found.read) == expected);
    REQUIRE(std::ranges::count(history.writes_of(history.updates[found.writer]), found.missed) > 0);
    REQUIRE(found.missed.version > found.read.version);
  }
  CHECK(seen.size() >= 10);
}

/// Update i reads the first version of datum i + 1, which the next update replaces. Every second
/// one reads its predecessor's write instead, if `alternates`.
History ring_history(std::uint32_t size, bool alternates) {
  History history;
  for (std::uint32_t i = 0; i < size; ++i) {
    history.data.push_back({i});
    std::vector<Access> reads{{(i + 1) % size, 0}};
    if (alternates && i % 2 == 1) reads.clear();
    if (alternates && i % 2 == 0) reads.push_back({(i + size - 1) % size, 1});
    Access write{i, 1};
    history.add({}, reads, {&write, 1});
  }
  return history;
}

TEST_CASE("one cycle through 50,000 updates is found and named") {
  const Survey skew = survey(ring_history(50'000, false), false);
  CHECK(skew.violations.at(raw(Level::snapshot_isolation)).empty());
  CHECK(skew.cycles.at(Anomaly::g2_item).size() == 50'000);
  const Survey fork = survey(ring_history(50'000, true), false);
  CHECK(fork.violations.at(raw(Level::read_committed)).empty());
  CHECK(fork.violations.at(raw(Level::snapshot_isolation)).size() == 50'000);
  CHECK(fork.cycles.size() == 1);
  CHECK(fork.cycles.contains(Anomaly::g_nonadjacent));
}

TEST_CASE("a search for a name that ends at its bound says so, and the levels stay exact") {
  // Layers of two, each of which reads the whole layer before. One anti-dependency closes 2^40
  // cycles, and only trying them all would show that none has a second.
  History history;
  constexpr std::uint32_t size = 82;
  for (std::uint32_t i = 0; i < size; ++i) {
    history.data.push_back({i});
    std::vector<Access> reads;
    if (i >= 2) reads = {{i / 2 * 2 - 2, 1}, {i / 2 * 2 - 1, 1}};
    if (i == size - 1) reads.push_back({0, 0});
    Access write{i, 1};
    history.add({}, reads, {&write, 1});
  }
  const Survey found = survey(history, false);
  CHECK(found.unsettled == std::vector{Anomaly::g_nonadjacent});
  CHECK(anomaly_of(found.violations.at(raw(Level::snapshot_isolation))) == Anomaly::g_single);
  CHECK(found.violations.at(raw(Level::read_committed)).empty());
}

TEST_CASE("merging keeps rounds, and joins parts by the version that their update wrote") {
  History history;
  history.data = {{7}, {8}};
  std::vector<Access> own{{0, 1}};
  std::vector<Access> other{{1, 0}};
  history.add({.vertex = GlobalId{7}, .part_of = 5}, {}, own);
  history.add({.vertex = GlobalId{7}, .functions = 0, .part_of = 1}, other, {});
  const History merged = merge_histories({&history, 1});
  REQUIRE(merged.updates.size() == 1);
  CHECK(merged.updates[0].round() == 5);
  CHECK(merged.updates[0].reads == 1);
}

}  // namespace
}  // namespace weft::sim
