// The `weft` command with the test programs beside the built-in ones, to search, save and replay
// them.
#include <algorithm>
#include <iterator>

#include "cli/command_line.hpp"
#include "programs.hpp"

namespace weft::testing {
namespace {

struct Offered {
  std::string name;
  Plan program;

  Description describe() const { return {name, "A test program"}; }
  Plan plan(const Request& /*request*/) const { return program; }
};

AnyAlgorithm offer(const std::string& name, const Plan& plan) { return Offered{name, plan}; }

std::vector<AnyAlgorithm> all_programs() {
  std::vector<AnyAlgorithm> programs{offer("distances", distances()),
                                     offer("component-sizes", component_sizes()),
                                     offer("pregel-distances", pregel_distances()),
                                     offer("message-counts", message_counts()),
                                     offer("counting", counting_to(5, true)),
                                     offer("relay", relay()),
                                     offer("peeling", peeling()),
                                     offer("stir-phases", stirring_in_phases(false)),
                                     offer("stir-neighbors-in-phases", stirring_in_phases(true)),
                                     offer("transfers", audited_transfers(true)),
                                     offer("running-transfers", audited_transfers(false)),
                                     offer("stir-vertex", stirring(Writes::vertex)),
                                     offer("stir-edges", stirring(Writes::edges)),
                                     offer("stir-neighbors", stirring(Writes::neighbors))};
  std::ranges::move(all_algorithms(), std::back_inserter(programs));
  return programs;
}

}  // namespace
}  // namespace weft::testing

int main(int argc, char** argv) {
  return weft::weft_command(argc, argv, weft::testing::all_programs());
}
