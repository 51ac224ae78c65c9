#pragma once

#include "disk.hpp"
#include "network.hpp"
#include "order/worker_hooks.hpp"
#include "virtual_cores.hpp"

namespace weft::sim {

/// What the nodes of one attempt share.
struct World {
  const Cluster& cluster;
  const std::vector<bool>& stragglers;
  Timeline& timeline;
  FileSystem& files;
  Attempts& attempts;
};

/// One simulated machine, which runs one worker.
class Node final : Clock, Supervisor {
 public:
  /// The worker starts in an event of its own, at the present time.
  Node(const World& world, Network& network, WorkerId self, const WorkerMain& main);

  /// Runs the fibers that are ready, unless the node is frozen. Returns true once, when the worker
  /// has ended, and then takes it off the network.
  bool advance();
  bool is_running() const { return running_; }
  /// Null unless the worker has thrown or crashed.
  const std::exception_ptr& failure() const { return failure_; }

 private:
  Duration now() const override { return world_.timeline.now(); }
  void sleep_until(Duration deadline) override;
  void yield() override;

  Duration time() const override { return now(); }
  const Ledger& ledger() const override { return ledger_; }
  void note(Milestone milestone, std::uint64_t number) override;
  void defer_stop() override {}
  bool is_asked_to_stop() override { return false; }
  void crash() override;
  void freeze(Duration length) override;

  const World& world_;
  Network& network_;
  WorkerId self_;
  Ledger ledger_;
  WorkerHooks hooks_;
  Scheduler scheduler_;
  NetworkTransport transport_;
  VirtualCores cores_;
  Disk disk_;
  Runtime runtime_;
  bool running_ = false;
  bool crashed_ = false;
  Duration frozen_until_{};
  std::exception_ptr failure_;
  Fiber fiber_;
};

}  // namespace weft::sim
