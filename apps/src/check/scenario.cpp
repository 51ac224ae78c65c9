// Each feature is on in some runs and off in others, since a bug often hides behind a feature
// that would be on in every run of an even mix.
#include "check/scenario.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <initializer_list>

namespace weft {
namespace {

constexpr std::uint64_t most_vertices = 50;
constexpr std::uint64_t most_updates_on_drawn_graphs = 1'000'000;
constexpr std::uint64_t most_updates_on_given_graphs = 50'000'000;
constexpr std::uint64_t most_accesses = 40'000'000;

template <class T>
T one_of(RandomStream& random, std::initializer_list<T> choices) {
  return choices.begin()[random.below(choices.size())];
}

/// Of the kind of `usual`. The cuts that take more messages to make come in a quarter of the runs.
Cut draw_cut(RandomStream& random, Cut usual) {
  RandomStream own(random.next());
  const bool by_hash = own.below(4) > 0;
  if (is_edge_cut(usual)) return by_hash ? Cut::hash : Cut::metis;
  return by_hash ? one_of(own, {Cut::grid, Cut::random})
                 : one_of(own, {Cut::oblivious, Cut::coordinated, Cut::hdrf, Cut::ne});
}

/// Ids start at 0. It always has an edge from 0 to 1.
std::string draw_graph(RandomStream random) {
  const std::uint64_t vertices =
      2 + random.below(one_of<std::uint64_t>(random, {4, 15, most_vertices - 1}));
  std::string text = "0 1 1\n";
  const auto add = [&](std::uint64_t source, std::uint64_t target) {
    text += fmt::format("{} {} {}\n", source, target, 1 + random.below(9));
  };
  if (random.below(3) == 0) {  // A ring.
    for (std::uint64_t v = 1; v < vertices; ++v) add(v, (v + 1) % vertices);
  }
  if (random.below(3) == 0) {  // A hub.
    for (std::uint64_t v = 2; v < vertices; ++v) random.below(2) == 0 ? add(0, v) : add(v, 0);
  }
  if (random.below(4) == 0) {  // A clique.
    for (std::uint64_t v = 0; v < std::min<std::uint64_t>(vertices, 7); ++v) {
      for (std::uint64_t other = 0; other < v; ++other) add(v, other);
    }
  }
  for (std::uint64_t left = random.below(3 * vertices); left > 0; --left) {
    const std::uint64_t source = random.below(vertices);
    add(source, random.below(vertices));
  }
  return text;
}

}  // namespace

std::vector<sim::Profile> profiles_for(const Search& search) {
  if (search.profile) return {*search.profile};
  sim::FileSystem none;
  return {sim::find_profile("c5n", none), sim::find_profile("m1.small", none),
          sim::find_profile("hostile", none)};
}

Scenario draw_scenario(const Search& search, const std::vector<sim::Profile>& profiles,
                       std::uint64_t seed) {
  const Choice choice = choose_engine(search.bound, search.engine);
  RandomStream random = Random(seed).stream("scenario");
  Scenario scenario;
  scenario.cluster.seed = seed;
  scenario.cluster.profile = profiles[random.below(profiles.size())];
  scenario.cluster.workers =
      search.workers.value_or(one_of(random, {1U, 2U, 2U, 3U, 4U, 4U, 5U, 8U}));
  scenario.cluster.threads = one_of(random, {1U, 2U, 4U});

  Job& job = scenario.job;
  job.bound = search.bound;
  job.vertices = search.vertices;
  job.load = search.load;
  job.load.cut = search.engine.cut.value_or(draw_cut(random, choice.cut));
  job.engine = choice.options;
  job.engine.record_history = choice.options.kind != EngineKind::sync;
  job.engine.pipeline = search.engine.pipeline.value_or(one_of(random, {1U, 2U, 4U, 16U, 1000U}));
  job.engine.schedule = search.engine.schedule.value_or(
      one_of(random, {Schedule::fifo, Schedule::priority, Schedule::sweep}));
  job.engine.max_updates = most_updates_on_given_graphs;
  job.engine.max_accesses = most_accesses / scenario.cluster.workers;
  if (!job.load.input.paths.empty()) return scenario;

  if (job.load.cut == Cut::file) throw InputError("a file of parts needs the graph as INPUT");
  job.load.limits.rows_per_loader = 16;
  scenario.graph = draw_graph(Random(seed).stream("graph"));
  job.engine.max_updates = most_updates_on_drawn_graphs;
  job.load.input = {.paths = {"graph"}};
  job.load.directed &= random.below(2) == 0;
  job.load.keep_duplicates |= random.below(4) == 0;
  job.load.keep_self_loops |= random.below(4) == 0;
  return scenario;
}

std::string Scenario::describe() const {
  const bool queues =
      job.engine.kind != EngineKind::sync && job.engine.kind != EngineKind::chromatic;
  return fmt::format(
      "{}{} engine, {} workers on {}, {} cut{}",
      graph.empty() ? ""
                    : fmt::format("a drawn graph of {} lines, ", std::ranges::count(graph, '\n')),
      engine_names.name(job.engine.kind), cluster.workers, cluster.profile.name,
      cut_names.name(job.load.cut),
      queues ? fmt::format(", {} scheduler, pipeline {}", schedule_names.name(job.engine.schedule),
                           job.engine.pipeline)
             : "");
}

}  // namespace weft
