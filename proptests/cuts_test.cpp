#include <doctest/doctest.h>

#include <csignal>
#include <numeric>
#include <thread>

#include "cuts/split_graph.hpp"
#include "generators.hpp"
#include "shards.hpp"
#include "weft/apps/choice.hpp"

namespace weft::testing {
namespace {

constexpr CutLimits every_worker_loads{.rows_per_loader = 1};

GraphFacts facts_of(const TestGraph& graph, std::uint32_t workers, Cut cut, CutLimits limits = {}) {
  return load_shards({.workers = workers, .cut = cut, .limits = limits}, graph).front().facts;
}

std::vector<Array<GlobalId>> replicas_of(const std::vector<Shard>& shards) {
  std::vector<Array<GlobalId>> replicas;
  replicas.reserve(shards.size());
  for (const Shard& shard : shards) replicas.push_back(shard.graph.ids);
  return replicas;
}

TEST_CASE("every cut leaves the graph as one worker loads it") {
  CHECK(rc::check([] {
    const TestGraph graph = *any_graph();
    Setup setup = *any_setup();
    setup.cut = *any_cut();
    RC_ASSERT(WholeGraph(load_shards(setup, graph), setup.cut) == whole_graph(graph));
  }));
}

TEST_CASE("a cut depends on the seed, and not on the threads or the network") {
  const TestGraph graph = kronecker(9, 8, true);
  for (const Cut cut : {Cut::oblivious, Cut::coordinated, Cut::hdrf, Cut::ne, Cut::metis}) {
    CAPTURE(cut_names.name(cut));
    const auto replicas = [&](unsigned threads, std::uint64_t seed, const std::string& profile) {
      return replicas_of(
          load_shards({5, threads, seed, cut, profile, {}, {}, every_worker_loads}, graph));
    };
    CHECK(replicas(1, 7, "c5n") == replicas(4, 7, "hostile"));
    CHECK(replicas(1, 7, "c5n") != replicas(1, 8, "c5n"));
  }
}

TEST_CASE("replication, balance and cut edges are what the shards show") {
  CHECK(rc::check([] {
    Setup setup = *any_setup();
    setup.cut = *any_cut();
    const std::vector<Shard> shards = load_shards(setup, *any_graph());
    std::uint64_t replicas = 0;
    std::uint64_t most_ends = 0;
    std::uint64_t ends_at_ghosts = 0;
    for (const Shard& shard : shards) {
      const LocalGraph& graph = shard.graph;
      const IdRange counted = is_edge_cut(setup.cut) ? graph.masters() : graph.replicas();
      const std::uint64_t ends = graph.in.arcs(counted) + graph.out.arcs(counted);
      replicas += graph.ids.size();
      most_ends = std::max(most_ends, ends);
      ends_at_ghosts += 2 * graph.in.neighbors.size() - ends;
    }
    const GraphFacts& facts = shards.back().facts;
    RC_ASSERT(facts.replicas == replicas);
    RC_ASSERT(facts.largest_shard_edges == (most_ends + 1) / 2);
    RC_ASSERT(facts.held_edges - facts.edges == ends_at_ghosts / 2);
  }));
}

TEST_CASE("the more a vertex cut knows, the fewer replicas it makes, on a sorted file too") {
  TestGraph graph = kronecker(12, 8, false);
  std::ranges::sort(graph.edges, {}, [](const TestEdge& edge) { return std::stoi(edge.source); });
  const auto replicas = [&](Cut cut, CutLimits limits) {
    const GraphFacts facts = facts_of(graph, 12, cut, limits);
    CAPTURE(cut_names.name(cut));
    if (cut != Cut::grid) CHECK(balance(facts, 12) < 1.06);
    return replication(facts);
  };
  const double oblivious = replicas(Cut::oblivious, every_worker_loads);
  CHECK(oblivious < 0.8 * replicas(Cut::random, {}));
  const double grid = replicas(Cut::grid, {});
  for (const Cut cut : {Cut::coordinated, Cut::hdrf}) {
    const double shared = replicas(cut, every_worker_loads);
    const double alone = replicas(cut, {});
    CHECK(shared < 0.7 * oblivious);
    CHECK(shared < 0.9 * grid);
    CHECK(shared < 1.15 * alone);
    CHECK(replicas(Cut::ne, {}) < 0.9 * alone);
  }
}

TEST_CASE("the default vertex cut is by ranges of ids only where those keep neighbours together") {
  const auto by_default = [](const TestGraph& graph) {
    GraphFacts facts;
    for_each_shard({6}, graph, [&](Messenger&, const Shard& shard) { facts = shard.facts; });
    return facts;
  };
  const GraphFacts roads = by_default(road(100));
  CHECK(replication(roads) < 1.06);
  CHECK(balance(roads, 6) < 1.15);

  TestGraph star;
  for (int v = 1; v <= 3000; ++v) star.edges.push_back({"0", std::to_string(v)});
  CHECK(balance(facts_of(star, 6, Cut::range), 6) == 6);
  CHECK(balance(by_default(star), 6) < 3);
  const TestGraph scrambled = kronecker(12, 8, false);
  CHECK(by_default(scrambled).replicas < facts_of(scrambled, 6, Cut::range).replicas);
}

TEST_CASE("a star, a path and a mesh in order are shared out evenly") {
  TestGraph star;
  TestGraph path;
  for (int v = 1; v <= 3000; ++v) {
    star.edges.push_back({"0", std::to_string(v)});
    path.edges.push_back({std::to_string(v - 1), std::to_string(v)});
  }
  for (const TestGraph& graph : {star, path, sorted_mesh(40)}) {
    for (const Cut cut : {Cut::oblivious, Cut::coordinated, Cut::hdrf, Cut::ne}) {
      CAPTURE(cut_names.name(cut));
      CHECK(balance(facts_of(graph, 7, cut), 7) < 1.04);
      CHECK(balance(facts_of(graph, 7, cut, every_worker_loads), 7) < 1.06);
    }
  }
}

TEST_CASE("METIS and NE find the seams of a mesh") {
  const TestGraph mesh = sorted_mesh(60);
  const GraphFacts metis = facts_of(mesh, 9, Cut::metis);
  // Nine squares would cut 240 edges, and have as many mirrors in a vertex cut.
  CHECK(metis.held_edges - metis.edges < 330);
  CHECK(balance(metis, 9) < 1.04);
  CHECK(facts_of(mesh, 9, Cut::ne).replicas < 3600 + 330);
}

TEST_CASE("METIS gives the same cuts on several threads at once, and leaves signals as they were") {
  const TestGraph mesh = sorted_mesh(50);
  const auto cut_with = [&](std::uint64_t seed) {
    return replicas_of(load_shards({8, 1, seed, Cut::metis}, mesh));
  };
  struct sigaction wanted{};
  struct sigaction before{};
  wanted.sa_handler = SIG_IGN;
  wanted.sa_flags = SA_RESTART;
  ::sigaction(SIGTERM, &wanted, &before);

  std::vector<std::vector<Array<GlobalId>>> found(24);
  {
    std::vector<std::jthread> threads;
    threads.reserve(4);
    for (std::size_t first = 0; first < 4; ++first) {
      threads.emplace_back([&, first] {
        for (std::size_t seed = first; seed < found.size(); seed += 4) found[seed] = cut_with(seed);
      });
    }
  }
  for (std::size_t seed = 0; seed < found.size(); ++seed) CHECK(found[seed] == cut_with(seed));
  struct sigaction after{};
  ::sigaction(SIGTERM, &before, &after);
  CHECK((after.sa_flags & SA_RESTART) != 0);
}

TEST_CASE("no heavy part of a split graph could be relieved by one move, whatever the weights") {
  CHECK(rc::check([] {
    const auto weights =
        *rc::gen::nonEmpty(rc::gen::container<std::vector<std::uint64_t>>(rc::gen::map(
            rc::gen::inRange(0, 40), [](int bits) { return (std::uint64_t{1} << bits) - 1; })));
    const auto parts = *rc::gen::inRange(1U, 20U);
    std::vector<Pair> path;
    for (std::uint32_t v = 1; v < weights.size(); ++v) path.push_back({v - 1, v, v % 3});
    const Array<std::uint32_t> part_of = split_graph(weights, path, parts, 1);
    std::vector<std::uint64_t> loads(parts);
    for (std::size_t v = 0; v < weights.size(); ++v) loads.at(part_of[v]) += weights[v];
    const std::uint64_t even =
        most_in_a_part(std::accumulate(loads.begin(), loads.end(), std::uint64_t{0}), parts);
    for (std::size_t v = 0; v < weights.size(); ++v) {
      const std::uint64_t load = loads[part_of[v]];
      RC_ASSERT(load <= even || weights[v] == 0U || std::ranges::min(loads) + weights[v] >= load);
    }
  }));
}

TEST_CASE("a cut that would bring too many rows together is refused, with another to use") {
  const TestGraph graph = sorted_mesh(10);
  const auto refusal = [&](Cut cut, std::uint64_t most) {
    return refusal_of([&] { facts_of(graph, 4, cut, {1, most}); });
  };
  CHECK(refusal(Cut::ne, 179) ==
        "this cut would bring 180 rows together on one worker, and takes at most 179; use "
        "--partition hdrf");
  CHECK(refusal(Cut::metis, 179).ends_with("use --partition hash"));
  CHECK(refusal(Cut::hdrf, 40).ends_with("use more workers"));
  CHECK(refusal(Cut::hdrf, 179).empty());
  CHECK(refusal(Cut::ne, 180).empty());
}

std::vector<Shard> load_with_parts(const Setup& setup, const TestGraph& graph,
                                   const std::string& parts) {
  sim::FileSystem files;
  files.put("graph", bytes_of(text_of_graph(graph)));
  files.put("parts", bytes_of(parts));
  LoadOptions options = options_for(setup, graph);
  options.cut = Cut::file;
  options.parts_file = "parts";
  return load_shards(setup, files, options);
}

/// By the id as the input spells it.
std::map<std::string, std::size_t> masters_of(const std::vector<Shard>& shards) {
  const std::vector<std::string> names = WholeGraph(shards, Cut::file).names;
  std::map<std::string, std::size_t> masters;
  for (std::size_t worker = 0; worker < shards.size(); ++worker) {
    const LocalGraph& graph = shards[worker].graph;
    for (const GlobalId id : std::span(graph.ids).first(graph.master_count))
      masters[names.empty() ? std::to_string(raw(id)) : names[raw(id)]] = worker;
  }
  return masters;
}

TEST_CASE("a file of parts decides the masters that it lists, and the others go by hash") {
  CHECK(rc::check([] {
    const TestGraph graph = *any_graph();
    Setup setup = *any_setup();
    setup.cut = Cut::hash;
    std::map<std::string, std::size_t> expected = masters_of(load_shards(setup, graph));
    std::string text = *rc::gen::element<std::string>("", "vertex\tpart\n", "who\twhere\n");
    std::size_t listed = 0;
    for (auto& [id, worker] : expected) {
      if (listed > 0 && *rc::gen::arbitrary<bool>()) continue;
      text += id + '\t' + std::to_string(10 * (listed % 7) + 1) + '\n';
      worker = listed++ % 7 % setup.workers;
    }
    const std::vector<Shard> shards = load_with_parts(setup, graph, text);
    RC_ASSERT(masters_of(shards) == expected);
    RC_ASSERT(WholeGraph(shards, Cut::file) == whole_graph(graph));
  }));
}

TestGraph three_names() { return {{{"Zoë", "al b"}, {"al b", "7"}}}; }

TEST_CASE("a file of parts may be written as any table") {
  const std::map<std::string, std::size_t> expected{{"Zoë", 0}, {"al b", 1}, {"7", 2}};
  for (const std::string& text :
       {std::string("Zoë,1\r\nal b,2\r\n7,3"),
        std::string("\xef\xbb\xbf# mine\nPartition ID;Name\n0;\"Zoë\"\n\n5;al b\n9;7\n5;al b\n"),
        std::string("Parts of 2024\n,size,node,part\n0,1,Zo\xeb,0.0\n1,1,al b,1.0\n2,1,7,2.0\n"),
        std::string("\"v\" \"p\"\n\"1\" \"Zoë\" 1\n\"2\" \"al b\" 2\n\"3\" \"7\" 3\n"),
        gzipped("id\tpart\nZoë\t0\nid\tpart\nal b\t1\n7\t2\n")}) {
    CAPTURE(text);
    CHECK(masters_of(load_with_parts({3}, three_names(), text)) == expected);
  }
  CHECK(load_with_parts({2}, three_names(), "7\t1\n8\t2\n9\t2\n")[1].input.parts ==
        "2 in parts; it leaves out 2 of 3 vertices, which go by hash; the graph lacks 2 that it "
        "lists");
}

TEST_CASE("among integer ids, a file of parts may spell them as reals, but not ambiguously") {
  const TestGraph graph{{{"7", "1000"}, {"1000", "18446744073709551615"}}};
  const std::map<std::string, std::size_t> expected{
      {"7", 1}, {"1000", 2}, {"18446744073709551615", 0}};
  CHECK(masters_of(load_with_parts({3}, graph, "7.0 1\n1.000e+03 2e0\n18446744073709551615 0\n")) ==
        expected);
  for (const std::string id : {"1,000", "1.000", "1 000", "7.5", "n/a", "1.8446744073709552e19"}) {
    CAPTURE(id);
    CHECK(refusal_of([&] {
            load_with_parts({3}, graph, "7\t1\n" + id + "\t2\n");
          }).starts_with("parts:2: the graph's ids are integers"));
  }
}

TEST_CASE("a bad file of parts is refused with its line, on any number of workers") {
  const std::map<std::string, std::string> cases{
      {"7 1\n\n8\n", "parts:3: expected a vertex and its part"},
      {"0\n1\n1\n", "parts:1: expected a vertex and its part"},
      {"7 1 4\n8 2 4\n", "parts:1: 3 fields, where 2 are expected"},
      {"7 x\n8 1\n", "parts:1: the part is no whole number"},
      {"vertex,part\n7,1\n8,-1\n", "parts:3: the part is no whole number"},
      {"7;1\n8;1,5\n", "parts:2: the part is no whole number"},
      {"7,1\n\"8,2\n9,1\n", "parts:2: a quote is not closed"},
      {"a,b,c\n7,1,2\n", "parts:1: the header has no column named part"},
      {"7 1\n8 1\n7 2\n", "parts:3: line 1 gives this vertex another part: \"7\""},
      {"vertex,part\n", "parts: no vertices"},
      {"", "parts: no vertices"},
      {"007 1\n", "parts: none of its vertices is in the graph"}};
  for (const auto& entry : cases) {
    for (const std::uint32_t workers : {1U, 3U}) {
      const std::string refusal =
          refusal_of([&] { load_with_parts({workers}, three_names(), entry.first); });
      CHECK(refusal.substr(0, entry.second.size()) == entry.second);
    }
  }
}

}  // namespace
}  // namespace weft::testing
