#include "check/tiny_scenario.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "check/draw.hpp"
#include "check/draw_graph.hpp"
#include "check/trial.hpp"
#include "weft/sim/explorer.hpp"

namespace weft {
namespace {

constexpr std::uint64_t most_seeds_for_spread = 200;

struct Spread {
  std::uint64_t seed = 0;
  std::vector<std::uint32_t> masters{};

  std::size_t workers_used() const {
    return masters.size() - static_cast<std::size_t>(std::ranges::count(masters, 0U));
  }
};

Spread widest_spread(Scenario scenario) {
  const std::uint32_t workers = scenario.cluster.workers;
  Spread best{scenario.cluster.seed};
  for (std::uint64_t tried = 0; tried < most_seeds_for_spread; ++tried, ++scenario.cluster.seed) {
    Spread spread{scenario.cluster.seed, std::vector<std::uint32_t>(workers)};
    try {
      with_shards(scenario, workers, [&](Messenger& messenger, const Loaded& loaded) {
        spread.masters[raw(messenger.self())] = loaded.shard().graph.master_count;
      });
    } catch (...) {  // Outside any fiber. The first schedule fails likewise, and is judged.
      break;
    }
    if (spread.workers_used() > best.workers_used()) best = std::move(spread);
    const std::uint64_t vertices =
        std::accumulate(best.masters.begin(), best.masters.end(), std::uint64_t{0});
    if (best.workers_used() == std::min<std::uint64_t>(workers, vertices)) break;
  }
  return best;
}

/// Loading calls the program, which may crash or hang.
Spread widest_spread_safely(Scenario scenario, bool in_process) {
  if (in_process) return widest_spread(std::move(scenario));
  Spread spread{scenario.cluster.seed};
  net::run_isolated(
      1, 1,
      [&](std::uint64_t, net::Pulse& pulse) {
        follow_stages(scenario, pulse);
        return encode(widest_spread(scenario));
      },
      [&](std::uint64_t, const net::TaskEnd& end) {
        if (!end.outcome.result.empty()) spread = decode<Spread>(end.outcome.result);
        return true;
      });
  return spread;
}

}  // namespace

TinyScenario tiny_scenario(const Search& search, std::vector<Property> properties) {
  if ((search.faults && !search.faults->empty()) || search.failure_timeout ||
      insists_on_snapshots(search))
    throw InputError("an exhaustive search has no faults and no snapshots; use --search pct");
  if (search.workers > sim::max_explored_workers) {
    throw InputError(
        fmt::format("an exhaustive search has {} workers at most", sim::max_explored_workers));
  }
  Scenario scenario = plain_scenario(search, profiles_for(search).front(), search.first_seed);
  check_limits(scenario.limits_in_force());
  scenario.cluster.workers = search.workers.value_or(scenario.job.load.disk ? 1 : 2);
  scenario.properties = std::move(properties);
  if (scenario.job.load.input.paths.empty()) take_tiny_graph(scenario);
  if (scenario.job.load.disk) return {std::move(scenario), {}};
  Spread spread = widest_spread_safely(scenario, search.in_process);
  scenario.cluster.seed = spread.seed;
  return {std::move(scenario), std::move(spread.masters)};
}

}  // namespace weft
