#pragma once

#include <vector>

#include "timeline.hpp"
#include "weft/core/executor.hpp"
#include "weft/core/random.hpp"

namespace weft::sim {

/// Runs a loop's tasks one by one in a seeded order, and charges the time that the node's cores
/// would take if each task, in order of index, went to the first core that is free.
class VirtualCores final : public Executor {
 public:
  VirtualCores(const Cluster& cluster, WorkerId self, bool is_straggler, Timeline& timeline,
               Scheduler& scheduler);

  unsigned threads() const override { return threads_; }
  void parallel_for(std::size_t tasks, FunctionRef<Work(std::size_t)> cost,
                    FunctionRef<void(std::size_t)> task) override;
  /// From now on a unit of work takes the profile's time for computing, and not for loading.
  void start_computing() { work_unit_ns_ = computing_unit_ns_; }

 private:
  WorkerId self_;
  Timeline& timeline_;
  Scheduler& scheduler_;
  unsigned threads_;
  double work_unit_ns_;
  double computing_unit_ns_;
  std::vector<Duration> core_free_;
  RandomStream order_;
};

}  // namespace weft::sim
