#include "virtual_cores.hpp"

#include <algorithm>
#include <exception>
#include <numeric>

namespace weft::sim {

VirtualCores::VirtualCores(const Cluster& cluster, WorkerId self, bool is_straggler,
                           Timeline& timeline, Scheduler& scheduler)
    : self_(self),
      timeline_(timeline),
      scheduler_(scheduler),
      threads_(cluster.threads == 0 ? cluster.profile.cores : cluster.threads),
      work_unit_ns_(cluster.profile.loading_unit_ns *
                    (is_straggler ? cluster.profile.straggler_cpu_factor : 1)),
      computing_unit_ns_(cluster.profile.work_unit_ns *
                         (is_straggler ? cluster.profile.straggler_cpu_factor : 1)),
      core_free_(std::min(threads_, cluster.profile.cores)),
      order_(Random(cluster.seed).stream("task order", raw(self))) {}

void VirtualCores::parallel_for(std::size_t tasks, FunctionRef<Work(std::size_t)> cost,
                                FunctionRef<void(std::size_t)> task) {
  Duration end = timeline_.now();
  for (std::size_t i = 0; i < tasks; ++i) {
    Duration& core = *std::ranges::min_element(core_free_);
    core = std::max(core, timeline_.now()) +
           from_nanoseconds(static_cast<double>(cost(i)) * work_unit_ns_);
    end = std::max(end, core);
  }

  std::vector<std::size_t> order(tasks);
  std::iota(order.begin(), order.end(), 0);
  order_.permute(std::span(order));
  std::exception_ptr error;
  std::size_t first_failed = tasks;
  for (const std::size_t i : order) {
    try {
      if (i < first_failed) task(i);
    } catch (...) {  // A task never blocks, so this is never a fiber's cancellation.
      error = std::current_exception();
      first_failed = i;
    }
  }
  timeline_.block_until(end, self_, EventKind::compute, scheduler_);
  if (error) std::rethrow_exception(error);
}

}  // namespace weft::sim
