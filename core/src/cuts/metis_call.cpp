// METIS 5.1 draws from the C library's one generator, which it seeds at each call, and while it
// runs it takes over two signals of the process. Simulations on threads of one process would
// disturb each other, so calls take turns. No run can observe the order of those turns.
#include "cuts/metis_call.hpp"

#include <array>
#include <csignal>
#include <mutex>

#include "weft/core/check.hpp"

namespace weft {
namespace {

/// METIS puts a signal's handler back, but not its flags or its mask.
class SavedSignal {
 public:
  explicit SavedSignal(int number) : number_(number) { ::sigaction(number_, nullptr, &action_); }
  SavedSignal(const SavedSignal&) = delete;
  SavedSignal& operator=(const SavedSignal&) = delete;
  ~SavedSignal() { ::sigaction(number_, &action_, nullptr); }

 private:
  int number_;
  struct sigaction action_{};
};

}  // namespace

Array<std::uint32_t> call_metis(MetisGraph& graph, std::uint32_t parts, std::uint64_t seed) {
  std::array<idx_t, METIS_NOPTIONS> options{};
  METIS_SetDefaultOptions(options.data());
  options[METIS_OPTION_SEED] = static_cast<idx_t>(seed >> 33);
  auto vertices = static_cast<idx_t>(graph.weights.size());
  auto wanted = static_cast<idx_t>(parts);
  idx_t constraints = 1;
  idx_t cut_weight = 0;
  Array<idx_t> found(graph.weights.size());

  static std::mutex turn;
  const std::scoped_lock lock(turn);
  const SavedSignal on_abort(SIGABRT);
  const SavedSignal on_termination(SIGTERM);
  const int status =
      METIS_PartGraphKway(&vertices, &constraints, graph.offsets.data(), graph.neighbors.data(),
                          graph.weights.data(), nullptr, graph.link_weights.data(), &wanted,
                          nullptr, nullptr, options.data(), &cut_weight, found.data());
  if (status == METIS_ERROR_MEMORY) throw std::bad_alloc();
  check(status == METIS_OK, "METIS cuts the graph");
  return {found.begin(), found.end()};
}

}  // namespace weft
