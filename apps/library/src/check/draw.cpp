// Each feature is on in some runs and off in others, since a bug often hides behind a feature
// that would be on in every run of an even mix.
#include "check/draw.hpp"

#include <algorithm>

#include "check/draw_graph.hpp"

namespace weft {
namespace {

/// Of the kind of `usual`. The cuts that take more messages to make come in a quarter of the runs.
Cut draw_cut(RandomStream& random, Cut usual) {
  RandomStream own(random.next());
  const bool by_hash = own.below(4) > 0;
  if (is_edge_cut(usual)) return by_hash ? Cut::hash : Cut::metis;
  return by_hash ? one_of(own, {Cut::grid, Cut::random})
                 : one_of(own, {Cut::oblivious, Cut::coordinated, Cut::hdrf, Cut::ne, Cut::range});
}

void draw_queue(const EngineRequest& given, RandomStream& random, EngineOptions& engine) {
  const std::uint32_t pipeline = one_of(random, {1U, 2U, 4U, 16U, 1000U});
  if (engine.type.has_pipeline()) engine.pipeline = given.pipeline.value_or(pipeline);
  const std::span schedulers = given.catalog.schedulers();
  const std::uint64_t drawn = random.below(schedulers.size());
  if (given.scheduler.empty()) engine.scheduler = schedulers[drawn];
}

std::uint32_t staleness_for(const Search& search, std::uint64_t seed) {
  if (search.engine.staleness) return *search.engine.staleness;
  // In a saved scenario, the number would be taken for the program's own option.
  if (search.invocation.has_option("--staleness")) return 0;
  RandomStream random = Random(seed).stream("staleness");
  return one_of(random, {0U, 1U, 2U, 3U});
}

/// The fewest that the faults which the user gave can be applied to.
std::uint32_t workers_needed(const Search& search) {
  std::uint32_t needed = 1;
  for (const Fault& fault : search.faults.value_or(std::vector<Fault>())) {
    const auto named = static_cast<std::uint32_t>(fault.workers.size());
    if (named > 0)
      needed = std::max(needed, std::min(raw(fault.workers.back()), sim::max_workers - 1) + 1);
    if (fault.kind == FaultKind::partition) needed = std::max(needed, named + 1);
  }
  return needed;
}

}  // namespace

std::vector<sim::Profile> profiles_for(const Search& search) {
  if (search.profile) return {*search.profile};
  sim::FileSystem none;
  return {sim::find_profile("c5n", none), sim::find_profile("m1.small", none),
          sim::find_profile("hostile", none)};
}

Scenario plain_scenario(const Search& search, const sim::Profile& profile, std::uint64_t seed) {
  const Choice choice = choose_engine(search.plan, search.engine);
  Scenario scenario;
  scenario.limits = search.limits;
  scenario.cluster = {profile, 1, 1, seed};

  Job& job = scenario.job;
  job.plan = search.plan;
  job.invocation = search.invocation;
  job.description = search.description;
  job.side_files = search.side_files;
  job.vertices = search.vertices;
  job.load = search.load;
  job.load.cut = choice.cut;
  job.load.cut_is_given = !choice.disk;
  job.load.disk = choice.disk;
  job.engine = choice.options;
  if (job.load.cut == Cut::file && job.load.input.paths.empty())
    throw InputError("a file of parts needs the graph as INPUT");
  return scenario;
}

Scenario draw_scenario(const Search& search, const std::vector<sim::Profile>& profiles,
                       std::uint64_t seed, std::uint64_t attempt) {
  RandomStream random = Random(seed).stream("scenario");
  Scenario scenario = plain_scenario(search, profiles[random.below(profiles.size())], seed);
  Job& job = scenario.job;
  const std::uint32_t workers =
      std::max(workers_needed(search), one_of(random, {1U, 2U, 2U, 3U, 4U, 4U, 5U, 8U}));
  scenario.cluster.workers = search.workers.value_or(job.load.disk ? 1 : workers);
  scenario.cluster.threads = one_of(random, {1U, 2U, 4U});
  const Cut cut = draw_cut(random, job.load.cut);
  if (!job.load.disk) job.load.cut = search.engine.cut.value_or(cut);
  job.engine.thresholds = thresholds_for(search, seed);
  if (job.engine.type.has_queues()) draw_queue(search.engine, random, job.engine);
  if (job.engine.type.declared.bounds_staleness) job.engine.staleness = staleness_for(search, seed);
  if (job.load.input.paths.empty()) draw_graph(scenario, attempt);
  return scenario;
}

}  // namespace weft
