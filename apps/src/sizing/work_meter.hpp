#pragma once

#include <algorithm>
#include <ctime>
#include <vector>

#include "weft/core/runtime.hpp"

namespace weft {

/// An executor that holds a real worker's busy time against the work that the simulator would
/// charge it for. Waiting for peers is not busy, so the network does not show in the ratio.
class WorkMeter final : public Executor {
 public:
  struct Count {
    /// In loops, and on the protocol's thread between them.
    double busy_ns = 0;
    /// Along each loop's busiest core.
    double units = 0;
  };

  explicit WorkMeter(Runtime& runtime) : runtime_(runtime) {}

  unsigned threads() const override { return runtime_.executor.threads(); }
  void parallel_for(std::size_t tasks, FunctionRef<Work(std::size_t)> cost,
                    FunctionRef<void(std::size_t)> task) override {
    cores_.assign(threads(), 0);
    for (std::size_t i = 0; i < tasks; ++i) *std::ranges::min_element(cores_) += cost(i);
    count_.units += static_cast<double>(std::ranges::max(cores_));
    count_.busy_ns += own_time_since();
    const Duration start = runtime_.clock.now();
    runtime_.executor.parallel_for(tasks, cost, task);
    count_.busy_ns += static_cast<double>((runtime_.clock.now() - start).count());
    own_time_since();
  }

  /// Since the last call.
  Count take() {
    count_.busy_ns += own_time_since();
    return std::exchange(count_, {});
  }

 private:
  double own_time_since() {
    timespec time{};
    ::clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    const double now_ns =
        1e9 * static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec);
    return now_ns - std::exchange(own_ns_, now_ns);
  }

  Runtime& runtime_;
  std::vector<Work> cores_;
  Count count_;
  double own_ns_ = 0;
};

}  // namespace weft
