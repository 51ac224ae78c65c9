// Orders that a policy picks, on toy protocols. The oracle of the explorer tries every move.
#include <doctest/doctest.h>

#include <algorithm>
#include <set>

#include "weft/core/messenger.hpp"
#include "weft/core/search_hooks.hpp"
#include "weft/sim/explorer.hpp"
#include "weft/sim/simulate.hpp"

namespace weft::sim {
namespace {

/// A script for each worker, of these letters:
///   0 to 9  send to that worker all that this one has seen     a to c  receive from worker 0 to 2
///   r  receive from any      p  take what has arrived          s  spin until something has
///   w  compute               y  yield                          x  choose one of two
///   t  set a timer, which is seen when it fires
using Toy = std::vector<std::string>;
/// What each worker saw.
using Sights = std::vector<std::string>;

void follow_script(Runtime& runtime, const std::string& script, std::string& seen) {
  Messenger messenger(runtime);
  const Tag tag = messenger.next_tag();
  const auto see = [&](const Message& message) {
    seen += std::to_string(raw(message.from)) + '(' + decode<std::string>(message.body()) + ')';
  };
  runtime.supervisor.note(Milestone::compute, 0);
  Fiber timer;
  for (const char letter : script) {
    if (letter <= '9') messenger.send(static_cast<WorkerId>(letter - '0'), tag, encode(seen));
    if (letter >= 'a' && letter <= 'c')
      see(messenger.receive(static_cast<WorkerId>(letter - 'a'), tag));
    if (letter == 'r') see(messenger.receive_any(tag));
    while (letter == 's' && !messenger.has_message(tag)) runtime.clock.yield();
    while (letter == 'p' && messenger.has_message(tag)) see(messenger.receive_any(tag));
    if (letter == 'p') seen += '.';
    if (letter == 'w') runtime.executor.run(100, [] {});
    if (letter == 'y') runtime.clock.yield();
    if (letter == 'x') seen += runtime.scheduler.search->choose(2) == 0 ? 'L' : 'R';
    if (letter != 't') continue;
    timer = runtime.scheduler.spawn([&] {
      runtime.clock.sleep_for(std::chrono::seconds(1));
      seen += 'T';
    });
  }
}

Cluster toy_cluster(std::size_t workers, Order order, std::uint64_t seed = 0) {
  return {.profile = {.cores = 1, .round_trips = {{50, 0.1}}, .flow_gbps = 10, .card_gbps = 10},
          .workers = static_cast<std::uint32_t>(workers),
          .seed = seed,
          .order = std::move(order)};
}

Sights play_toy(const Toy& toy, const Cluster& cluster) {
  Sights sights(toy.size());
  FileSystem files;
  try {
    simulate(cluster, files, [&](Runtime& runtime) {
      const std::uint32_t self = raw(runtime.transport.self());
      follow_script(runtime, toy[self], sights[self]);
    });
  } catch (const InvariantError& error) {
    REQUIRE(std::string_view(error.what()).starts_with("deadlock"));
    sights.emplace_back("deadlock");
  }
  return sights;
}

Sights play_toy(const Toy& toy, Order order, std::uint64_t seed = 0) {
  return play_toy(toy, toy_cluster(toy.size(), std::move(order), seed));
}

/// Every sequence of moves; or with `random`, one that it draws.
struct EveryMove final : Policy {
  std::optional<Move> pick(std::span<const Move> enabled) override {
    return enabled[choose({}, static_cast<std::uint32_t>(enabled.size()))];
  }
  std::uint64_t most_steps() const override { return UINT64_MAX; }
  std::uint32_t choose(WorkerId /*worker*/, std::uint32_t ways) override {
    if (random) return static_cast<std::uint32_t>(random->below(ways));
    if (depth == path.size()) path.emplace_back(0, ways);
    return path[depth++].first;
  }
  bool advance() {
    depth = 0;
    while (!path.empty() && ++path.back().first == path.back().second) path.pop_back();
    return !path.empty();
  }

  std::optional<RandomStream> random;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> path;
  std::size_t depth = 0;
};

struct Explored {
  std::set<Sights> outcomes;
  std::uint64_t runs = 0;
};

template <class Search>
Explored run_all(const Toy& toy, Search& search, std::uint64_t most_runs = UINT64_MAX) {
  Explored all;
  for (bool goes_on = true; goes_on && all.runs < most_runs; goes_on = search.advance()) {
    all.outcomes.insert(play_toy(toy, &search));
    ++all.runs;
  }
  return all;
}

Explored explore_toy(const Toy& toy) {
  Explorer explorer(static_cast<std::uint32_t>(toy.size()), 1000);
  Explored all = run_all(toy, explorer);
  CHECK(!explorer.was_cut());
  return all;
}

Toy draw_toy(RandomStream& random, std::size_t workers, std::size_t letters) {
  Toy toy(workers);
  for (; letters > 0; --letters) {
    const std::size_t self = random.below(workers);
    const std::size_t other = (self + 1 + random.below(workers - 1)) % workers;
    const char letter = std::string_view("!!!!!ppppwwwytx")[random.below(15)];
    toy[self] += letter == '!' ? static_cast<char>('0' + other) : letter;
    if (letter == '!')
      toy[other] += std::array{'r', 'p', static_cast<char>('a' + self)}[random.below(3)];
  }
  return toy;
}

std::string toy_in_words(const Toy& toy) {
  std::string text;
  for (const std::string& script : toy) text += '"' + script + "\" ";
  return text;
}

TEST_CASE("the explorer finds the outcomes that trying every move finds, in fewer runs") {
  std::vector<Toy> toys{{"11", "pwp"},    {"1wp", "0wp"}, {"rr", "0", "0"}, {"bp", "00"},
                        {"p", "c0", "1"}, {"tbwp", "0"},  {"x1p", "xp0"},   {"tr1", "0p"},
                        {"cp", "0", "0"}, {"pb", "0"}};
  RandomStream random(1);
  while (toys.size() < 60) toys.push_back(draw_toy(random, 2 + toys.size() % 2, 4));
  std::uint64_t reduced_runs = 0;
  std::uint64_t all_runs = 0;
  for (const Toy& toy : toys) {
    INFO(toy_in_words(toy));
    EveryMove every;
    constexpr std::uint64_t most_runs = 3000;
    const Explored all = run_all(toy, every, most_runs);
    if (all.runs == most_runs) continue;
    const Explored reduced = explore_toy(toy);
    CHECK(reduced.outcomes == all.outcomes);
    reduced_runs += reduced.runs;
    all_runs += all.runs;
  }
  CHECK(all_runs > 20 * reduced_runs);
  CHECK(reduced_runs > 100);
}

TEST_CASE("on larger protocols, no random order has an outcome that the explorer missed") {
  RandomStream random(2);
  for (std::size_t round = 0; round < 100; ++round) {
    const Toy toy = draw_toy(random, 2 + round % 3 / 2 + round % 2, 9);
    INFO(toy_in_words(toy));
    const Explored reduced = explore_toy(toy);
    EveryMove any;
    any.random.emplace(round);
    for (std::uint64_t seed = 0; seed < 40; ++seed) {
      REQUIRE(reduced.outcomes.contains(play_toy(toy, &any)));
      REQUIRE(reduced.outcomes.contains(play_toy(toy, Priorities{3, 20}, seed)));
    }
  }
}

TEST_CASE("workers that only wait for named peers have one order") {
  CHECK(explore_toy({"w12wbwc12", "w02wawc02", "w01wawb01"}).runs == 1);
}

// Worker 0 must see nothing, then the end of a chain through both others, and only then the frame
// that worker 2 sent first of all.
Toy narrow_race() { return {"pwpwp", "wc0", "0w1"}; }
bool is_narrow_race(const Sights& sights) { return sights[0] == ".1(2()).2()."; }

TEST_CASE("the explorer finds a race that needs one order, and its moves repeat it") {
  Moves moves;
  Explorer explorer(3, 1000, [&](const Move& move) { moves.push_back(move); });
  while (!is_narrow_race(play_toy(narrow_race(), &explorer))) {
    REQUIRE(explorer.advance());
    moves.clear();
  }
  for (Move& move : moves) move = parse_move(format_move(move)).value_or(Move());
  CHECK(is_narrow_race(play_toy(narrow_race(), moves)));
  CHECK(!is_narrow_race(play_toy(narrow_race(), Order())));
}

TEST_CASE("priorities find a race of depth two as often as PCT promises, and not with depth one") {
  constexpr std::uint64_t steps = 5;
  constexpr std::uint64_t movers = 3;
  const auto hits = [&](std::uint32_t depth) {
    std::uint64_t count = 0;
    for (std::uint64_t seed = 0; seed < 20 * movers * steps; ++seed)
      count += play_toy({"pwp", "0"}, Priorities{depth, steps}, seed)[0] == ".1()." ? 1 : 0;
    return count;
  };
  CHECK(hits(1) == 0);
  CHECK(hits(2) >= 10);  // Half of the 20 that are to be expected at least.
}

TEST_CASE("a worker that spins while it waits ends in every order, and cuts the search short") {
  const Toy toy{"sr1", "www0sr"};
  const Sights right{"1()", "0(1())"};
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    Cluster cluster = toy_cluster(2, Priorities{2, 1'000'000}, seed);
    cluster.after_event = [](const Trace& trace, WorkerId) { REQUIRE(trace.events < 1000); };
    CHECK(play_toy(toy, cluster) == right);
  }
  Explorer explorer(2, 14);
  CHECK(run_all(toy, explorer).outcomes == std::set{right});
  CHECK(explorer.was_cut());
}

TEST_CASE("time rises with each move, and links keep their order when time takes over") {
  const Toy toy{"1x1x1x1", "aaaa"};
  for (std::uint64_t steps = 0; steps < 20; ++steps) {
    Explorer explorer(2, steps);
    Cluster cluster = toy_cluster(2, &explorer);
    Duration last{};
    cluster.after_event = [&](const Trace& trace, WorkerId) {
      CHECK(std::exchange(last, trace.end) <= trace.end);
    };
    CHECK(play_toy(toy, cluster)[1] == "0()0(L)0(LL)0(LLL)");
  }
  Cluster cluster = toy_cluster(3, Priorities{3, 20});
  std::set<Duration> times;
  std::uint64_t events = 0;
  cluster.after_event = [&](const Trace& trace, WorkerId) {
    times.insert(trace.end);
    events = trace.events;
  };
  play_toy(narrow_race(), cluster);
  CHECK(times.size() == events - 2);  // The three workers start together.
}

TEST_CASE("a move is read only as it is written") {
  for (const char* text : {"", "work", "work 01", "work 1>0", "frame 1", "frame 1>", "wake -1",
                           "choice 0>1", "timer 4294967296", "work 0 "})
    CHECK(!parse_move(text));
  CHECK(parse_move("frame 2>1") == Move{WorkerId{1}, Move::Kind::frame, 2});
}

}  // namespace
}  // namespace weft::sim
