#include <doctest/doctest.h>

#include "brute_force.hpp"
#include "weft/sim/history_file.hpp"

namespace weft::sim {
namespace {

using List = std::vector<int>;
using Lists = std::array<List, 3>;

struct DrawnStep {
  std::size_t key = 0;
  /// 0 for a read.
  int element = 0;
  List seen;
};
using DrawnTransaction = std::vector<DrawnStep>;

struct ListStore {
  const std::vector<DrawnTransaction>* transactions;
  Lists lists{};

  bool commit(std::uint32_t t) {
    for (const DrawnStep& step : transactions->at(t)) {
      if (step.element != 0) lists.at(step.key).push_back(step.element);
    }
    return true;
  }
  /// An append locks its list, so later reads see the list as it will be committed.
  bool explains(std::uint32_t t, std::span<const ListStore> states) const {
    Lists own = lists;
    return std::ranges::all_of(transactions->at(t), [&](const DrawnStep& step) {
      if (step.element != 0) own.at(step.key).push_back(step.element);
      if (step.element != 0) return true;
      if (own.at(step.key) != lists.at(step.key)) return own.at(step.key) == step.seen;
      return std::ranges::any_of(
          states, [&](const ListStore& state) { return state.lists.at(step.key) == step.seen; });
    });
  }
  bool collide(std::uint32_t a, std::uint32_t b) const {
    return std::ranges::any_of(transactions->at(a), [&](const DrawnStep& one) {
      return std::ranges::any_of(transactions->at(b), [&](const DrawnStep& other) {
        return one.element != 0 && other.element != 0 && one.key == other.key;
      });
    });
  }
};

/// They run in turn. Some reads are cut short, and a few are harmed or see the future.
std::vector<DrawnTransaction> drawn_transactions(RandomStream& random) {
  std::vector<DrawnTransaction> transactions(5);
  Lists lists;
  int element = 0;
  for (DrawnTransaction& transaction : transactions) {
    const Lists before = lists;
    transaction.resize(1 + random.below(3));
    for (DrawnStep& step : transaction) {
      step.key = random.below(lists.size());
      List& list = lists.at(step.key);
      if (random.below(5) < 2) list.push_back(step.element = ++element);
      step.seen = list;
      if (random.below(list == before.at(step.key) ? 2 : 20) == 0)
        step.seen.resize(random.below(list.size() + 1));
      if (random.below(60) == 0) std::ranges::reverse(step.seen);
      if (random.below(60) == 0) step.seen.push_back(element + static_cast<int>(random.below(2)));
    }
  }
  return transactions;
}

std::string operation_of(const DrawnTransaction& transaction, std::size_t process, bool is_done) {
  std::string text = "{:process " + std::to_string(process) +
                     (is_done ? " :type :ok" : " :type :invoke") + " :value [";
  for (const DrawnStep& step : transaction) {
    std::string operand = "[";
    for (const int element : step.seen) operand += std::to_string(element) + ' ';
    operand += ']';
    if (!is_done) operand = "nil";
    if (step.element != 0) operand = std::to_string(step.element);
    text += (step.element != 0 ? "[:append " : "[:r ") + std::to_string(step.key) + ' ';
    text += operand + ']';
  }
  return text + "]}\n";
}

TEST_CASE("a list history keeps a level exactly if some run of a plain store of lists has it") {
  RandomStream random(4);
  std::array<int, levels.size() + 1> by_levels_kept{};
  int open = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    const std::vector<DrawnTransaction> transactions = drawn_transactions(random);
    std::vector<std::array<std::int64_t, 2>> times;
    std::map<std::int64_t, std::string> lines;
    for (std::size_t t = 0; t < transactions.size(); ++t) {
      const auto start = static_cast<std::int64_t>(10 * (t + random.below(3)) + t);
      times.push_back({start, start + 5 + 10 * static_cast<std::int64_t>(random.below(4))});
      lines[times[t][0]] = operation_of(transactions[t], t, false);
      lines[times[t][1]] = operation_of(transactions[t], t, true);
    }
    std::string text;
    for (const auto& line : lines) text += line.second;
    CAPTURE(text);
    const HistoryFile file = parse_history(text, "h");
    const Assessment found = assess(file);
    open += file.open_data.empty() ? 0 : 1;
    std::size_t kept = 0;
    for (const Level level : levels) {
      if (level == Level::snapshot_isolation && found.rests_on_open_order) continue;
      const bool keeps = brute::keeps(level, ListStore{&transactions}, times);
      CAPTURE(raw(level));
      REQUIRE(found.keeps(level) == keeps);
      if (keeps) kept = raw(level) + 1;
    }
    REQUIRE(found.anomalies.empty() == (found.keeps(Level::serializable) == true));
    ++by_levels_kept.at(kept);
  }
  CHECK(std::ranges::min(by_levels_kept) > 10);
  CHECK(open > 300);
}

/// From each operation's type and value. Each has its own process, and no invocation.
Assessment assess_operations(const std::vector<std::pair<std::string, std::string>>& operations) {
  std::string text;
  for (int process = 0; const auto& [type, value] : operations) {
    text += "{:process " + std::to_string(process++) + " :type :";
    text.append(type).append(" :value [").append(value).append("]}\n");
  }
  return assess(parse_history(text, "h"));
}

std::string names_of(const std::vector<std::pair<std::string, std::string>>& operations) {
  std::string names;
  for (const auto& entry : assess_operations(operations).anomalies)
    names += (names.empty() ? "" : " ") + anomaly_names.name(entry.first);
  return names;
}

TEST_CASE("each read that no level allows has its own name") {
  const std::pair<std::string, std::string> one{"ok", "[:append :x 1]"};
  const std::pair<std::string, std::string> two{"ok", "[:append :x 2]"};
  const std::pair<std::string, std::string> both{"ok", "[:append :x 1] [:append :x 2]"};
  CHECK(names_of({{"fail", "[:append :x 1]"}, two, {"ok", "[:r :x [1 2]]"}}) == "G1a");
  CHECK(names_of({both, {"ok", "[:r :x [1]]"}}) == "G1b");
  CHECK(names_of({one, two, {"ok", "[:r :x [1 2]]"}, {"ok", "[:r :x [2]]"}}) ==
        "incompatible-order");
  CHECK(names_of({one, {"ok", "[:r :x [1 1]]"}}) == "duplicate-elements");
  CHECK(names_of({one, {"ok", "[:r :x [1 9]]"}}) == "garbage-read");
  CHECK(names_of({{"ok", "[:append :x 1] [:r :x nil]"}}) == "internal");
  CHECK(names_of({both, {"ok", "[:append :x 3] [:r :x [2 1 3]]"}}) == "internal");
  CHECK(names_of({{"ok", "[:r :x [1]] [:append :x 1]"}}) == "future-read");
}

TEST_CASE("a transaction in doubt counts as committed only if an append of it was read") {
  for (const char* type : {"info", "invoke"}) {
    const std::pair<std::string, std::string> doubt{type,
                                                    "[:append :x 1] [:append :y 1] [:r :z nil]"};
    CHECK(names_of({doubt, {"ok", "[:r :x []] [:r :y []]"}}).empty());
    CHECK(names_of({doubt, {"ok", "[:r :x [1]] [:r :y []]"}}) == "G-single");
    CHECK(names_of({{"ok", "[:append :z 1] [:r :x []]"}, doubt, {"ok", "[:r :x [1]]"}}).empty());
  }
}

TEST_CASE("a transaction in doubt may take effect after its :info") {
  const auto is_strict = [](const std::string& type) {
    std::string text = "{:process 0 :type :invoke :value [[:append 1 1]]}";
    text += "{:process 0 :type :" + type + (type == "ok" ? " :value [[:append 1 1]]}" : "}");
    for (const char* list : {"[]", "[1]"}) {
      text += "{:process 1 :type :invoke :value [[:r 1 nil]]}";
      text += "{:process 1 :type :ok :value [[:r 1 " + std::string(list) + "]]}";
    }
    return assess(parse_history(text, "h")).keeps(Level::strict_serializable);
  };
  CHECK(is_strict("info") == true);
  CHECK(is_strict("ok") == false);
}

TEST_CASE("appends that nobody read may still lose an update, or leave snapshots in doubt") {
  const Assessment lost =
      assess_operations({{"ok", "[:r :x []] [:append :x 1]"}, {"ok", "[:r :x []] [:append :x 2]"}});
  CHECK(lost.keeps(Level::read_committed) == true);
  CHECK(lost.keeps(Level::snapshot_isolation) == false);
  CHECK(lost.anomalies.at(Anomaly::g_single).steps[0].did ==
        "appended 1 to key :x after it had read key :x as [], without the 2 that transaction 1 "
        "appended");
  CHECK(assess_operations({{"ok", "[:r :y []] [:append :z 1] [:append :x 1]"},
                           {"ok", "[:r :z []] [:append :y 1] [:append :x 2]"}})
            .rests_on_open_order);
}

TEST_CASE("many readers that each precede many unread appends make few arcs") {
  // An arc for each pair would make 400 million.
  std::vector<std::pair<std::string, std::string>> operations;
  for (int i = 1; i <= 20'000; ++i) {
    operations.emplace_back("ok", "[:r :x []] [:append :y " + std::to_string(i) + ']');
    operations.emplace_back("ok", "[:r :y []] [:append :x " + std::to_string(i) + ']');
  }
  CHECK(names_of(operations) == "G2-item");
}

}  // namespace
}  // namespace weft::sim
