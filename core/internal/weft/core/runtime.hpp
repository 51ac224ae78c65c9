// The seam. Code in core and engines reaches the world through a Runtime and nothing else.
#pragma once

#include <exception>
#include <functional>
#include <span>

#include "weft/core/clock.hpp"
#include "weft/core/executor.hpp"
#include "weft/core/fiber.hpp"
#include "weft/core/random.hpp"
#include "weft/core/storage.hpp"
#include "weft/core/supervisor.hpp"
#include "weft/core/transport.hpp"

namespace weft {

/// What one worker is given. Only its fibers may use it.
struct Runtime {
  Scheduler& scheduler;
  Transport& transport;
  Clock& clock;
  Executor& executor;
  Storage& storage;
  Supervisor& supervisor;
  Random random;
};

/// What each worker of a job runs, on a fiber.
using WorkerMain = std::function<void(Runtime&)>;

/// Given how workers failed, throws the first failure that is not merely the loss of a peer, else
/// the first of all. Returns if there is none.
void rethrow_root_cause(std::span<const std::exception_ptr> failures);

}  // namespace weft
