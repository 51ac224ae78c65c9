// The contract suite holds the promises of the runtime interfaces. Each runtime's tests link it
// and define these two functions.
#pragma once

#include <cstdint>
#include <string>

#include "weft/core/runtime.hpp"

namespace weft::contract {

/// Runs a job of two threads a worker and seed 7 to its end, and throws its root cause of failure.
void run_job(std::uint32_t workers, const WorkerMain& main);

/// A new, empty folder that jobs may write to.
std::string scratch_folder();

}  // namespace weft::contract
