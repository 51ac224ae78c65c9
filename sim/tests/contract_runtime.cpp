// Runs the contract suite in the simulator.
#include "contract.hpp"
#include "weft/sim/simulate.hpp"

namespace weft::contract {

void run_job(std::uint32_t workers, const WorkerMain& main) {
  sim::FileSystem files;
  sim::simulate({sim::find_profile("cc1.4xlarge", files), workers, 2, 7}, files, main);
}

// Each job has a new file system.
std::string scratch_folder() { return "scratch"; }

}  // namespace weft::contract
