#include "weft/apps/simulated_job.hpp"

#include "weft/apps/choice.hpp"

namespace weft {

SimulatedJob simulate_job(sim::Cluster cluster, sim::FileSystem& files, Job job) {
  check_job(job, cluster.workers);
  if (!job.faults.empty() && !job.failure_timeout) job.failure_timeout = default_failure_timeout;
  cluster.failure_timeout = job.failure_timeout;
  if (cluster.recovery.most_in_a_row == 0)
    cluster.recovery.most_in_a_row = recovery_for(job).most_in_a_row;
  if (!cluster.recovery.on_recovery) cluster.recovery.on_recovery = job.on_recovery;
  cluster.profile.choose_units(job.invocation.program, job.engine.type.name());
  const auto struck = follow_faults(job);
  SimulatedJob done;
  done.trace = sim::simulate(cluster, files, [&](Runtime& runtime) {
    JobReport report = run_job(runtime, job);
    // A worker 0 that was replaced may still get to its end.
    if (runtime.transport.self() == WorkerId{0} && report.recoveries >= done.report.recoveries)
      done.report = std::move(report);
  });
  done.report.faults_struck = struck->size();
  return done;
}

}  // namespace weft
