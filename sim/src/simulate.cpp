#include "weft/sim/simulate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>

#include "disk.hpp"
#include "network.hpp"
#include "virtual_cores.hpp"

namespace weft::sim {
namespace {

class VirtualClock final : public Clock {
 public:
  VirtualClock(WorkerId self, Timeline& timeline, Scheduler& scheduler)
      : self_(self), timeline_(timeline), scheduler_(scheduler) {}

  Duration now() const override { return timeline_.now(); }
  void sleep_until(Duration deadline) override {
    timeline_.block_until(deadline, self_, EventKind::timer, scheduler_);
  }

  void yield() override { sleep_for(Duration(1)); }

 private:
  WorkerId self_;
  Timeline& timeline_;
  Scheduler& scheduler_;
};

struct Node {
  Node(const Cluster& cluster, WorkerId self, bool is_straggler, Timeline& timeline,
       Network& network, FileSystem& files)
      : transport(network, self, scheduler),
        clock(self, timeline, scheduler),
        cores(cluster, self, is_straggler, timeline, scheduler),
        disk(cluster.profile, self, files, timeline, scheduler),
        runtime{scheduler, transport, clock, cores, disk, Random(cluster.seed)} {}

  Scheduler scheduler;
  NetworkTransport transport;
  VirtualClock clock;
  VirtualCores cores;
  Disk disk;
  Runtime runtime;
  bool running = false;
  Fiber fiber;
};

std::exception_ptr failure_of(Fiber& finished) {
  try {
    finished.join();
    return nullptr;
  } catch (...) {  // Outside any fiber, so never a cancellation.
    return std::current_exception();
  }
}

}  // namespace

Trace simulate(const Cluster& cluster, FileSystem& files, const WorkerMain& main) {
  if (cluster.workers < 1 || cluster.workers > max_workers) {
    throw InputError(fmt::format("the simulator runs 1 to {} workers", max_workers));
  }
  const std::vector<bool> stragglers = draw_stragglers(cluster);
  Timeline timeline;
  Network network(cluster, stragglers, timeline);
  std::deque<Node> nodes;
  for (std::uint32_t worker = 0; worker < cluster.workers; ++worker) {
    const WorkerId id{worker};
    Node& node = nodes.emplace_back(cluster, id, stragglers[worker], timeline, network, files);
    timeline.schedule({}, id, EventKind::start, [&] {
      node.fiber = node.scheduler.spawn([&] { main(node.runtime); });
      node.running = true;
    });
  }

  std::vector<std::exception_ptr> failures;
  for (std::uint32_t left = cluster.workers; left > 0;) {
    const std::optional<WorkerId> worker = timeline.step();
    if (!worker) {
      rethrow_root_cause(failures);
      const auto stuck = std::ranges::find_if(nodes, &Node::running) - nodes.begin();
      throw InvariantError(
          fmt::format("deadlock at {:.6f} simulated seconds: worker {} and {} "
                      "others wait for something that cannot happen",
                      to_seconds(timeline.now()), stuck, left - 1));
    }
    Node& node = nodes[raw(*worker)];
    node.scheduler.run_ready();
    if (!node.running || !node.fiber.finished()) continue;
    node.running = false;
    --left;
    failures.push_back(failure_of(node.fiber));
    network.leave(*worker, failures.back() != nullptr);
  }
  rethrow_root_cause(failures);
  return timeline.trace();
}

}  // namespace weft::sim
