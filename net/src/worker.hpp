#pragma once

#include <vector>

#include "descriptor.hpp"
#include "process_supervisor.hpp"
#include "weft/core/runtime.hpp"
#include "weft/net/launch.hpp"

namespace weft::net {

/// Makes the calling thread the protocol thread of worker `self`, until `main` has ended.
/// `sockets` are those that `join_mesh` returns.
void run_worker(const LocalJob& job, WorkerId self, std::vector<Descriptor> sockets,
                ProcessSupervisor& supervisor, const WorkerMain& main);

}  // namespace weft::net
