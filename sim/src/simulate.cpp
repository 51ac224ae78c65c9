#include "weft/sim/simulate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>

#include "node.hpp"
#include "order/policies.hpp"

namespace weft::sim {
namespace {

// With nothing but heartbeats for this many failure timeouts, a job is in deadlock.
constexpr int timeouts_of_patience = 20;

bool is_silence(const std::exception_ptr& failure) {
  try {
    std::rethrow_exception(failure);
  } catch (const PeerSilent&) {
    return true;
  } catch (...) {  // Outside any fiber, so never a cancellation.
    return false;
  }
}

struct Attempt {
  Attempt(const World& world, const WorkerMain& main)
      : network(world.cluster, world.stragglers, world.timeline), left(world.cluster.workers) {
    for (std::uint32_t worker = 0; worker < left; ++worker)
      nodes.emplace_back(world, network, WorkerId{worker}, main);
  }

  Network network;
  std::deque<Node> nodes;
  std::uint32_t left;
  std::vector<std::exception_ptr> failures;
  /// When the launcher stops waiting for the workers that are left.
  Duration deadline = Duration::max();
};

/// Runs events until the newest attempt has ended, or is given up.
void run_newest(const World& world, std::deque<Attempt>& attempts) {
  Timeline& timeline = world.timeline;
  Attempt& newest = attempts.back();
  const std::optional<Duration> timeout = world.cluster.failure_timeout;
  while (newest.left > 0 && timeline.now() < newest.deadline) {
    const std::optional<WorkerId> worker = timeline.step();
    const bool only_beats =
        timeout && (timeline.now() - timeline.busy_until()) / timeouts_of_patience > *timeout;
    if (!worker || only_beats) {
      if (!newest.failures.empty()) return;
      throw InvariantError(fmt::format(
          "deadlock at {:.6f} simulated seconds: worker {} and {} others wait for something that "
          "cannot happen",
          to_seconds(worker ? timeline.busy_until() : timeline.now()),
          std::ranges::find_if(newest.nodes, &Node::is_running) - newest.nodes.begin(),
          newest.left - 1));
    }
    for (Attempt& attempt : attempts) {
      Node& node = attempt.nodes[raw(*worker)];
      if (!timeline.lets_worker_run() || !node.advance()) continue;
      --attempt.left;
      if (!node.failure()) continue;
      attempt.failures.push_back(node.failure());
      if (!timeout) continue;
      const Duration wait = is_silence(node.failure()) ? Duration() : Duration(time_to_explain);
      attempt.deadline = std::min(attempt.deadline, timeline.now() + wait);
      timeline.schedule(timeline.now() + wait, *worker, EventKind::timer, [] {});
    }
    if (world.cluster.trace != nullptr) *world.cluster.trace = timeline.trace();
    if (world.cluster.after_event) world.cluster.after_event(timeline.trace(), *worker);
  }
}

}  // namespace

Trace simulate(const Cluster& cluster, FileSystem& files, const WorkerMain& main) {
  if (cluster.workers < 1 || cluster.workers > max_workers) {
    throw InputError(fmt::format("the simulator runs 1 to {} workers", max_workers));
  }
  const std::vector<bool> stragglers = draw_stragglers(cluster);
  const std::shared_ptr<Policy> policy = policy_for(cluster.order, cluster.seed);
  Timeline timeline(cluster.failure_timeout.value_or(Duration()), policy.get());
  Attempts counted(cluster.recovery);
  const World world{cluster, stragglers, timeline, files, counted};
  for (std::deque<Attempt> attempts;;) {
    attempts.emplace_back(world, main);
    run_newest(world, attempts);
    try {
      rethrow_root_cause(attempts.back().failures);
      return timeline.trace();
    } catch (const PeerLost& loss) {
      counted.begin_next(loss.what(), timeline.now());
    }
  }
}

}  // namespace weft::sim
