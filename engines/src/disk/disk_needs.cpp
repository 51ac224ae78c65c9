#include "weft/engines/engine.hpp"
#include "weft/engines/scope.hpp"

namespace weft {

EngineType settled_on_disk(EngineType disk, const detail::AnyProgram& program) {
  if (!program.gas) {
    disk.order = Ordering::color_steps;
    disk.runs_scopes = true;
  } else if (program.needs_supersteps) {
    disk.order = Ordering::supersteps;
    disk.declared = {disk.name()};
  }
  return disk;
}

// A list that grows by doubling counts twice.
void add_disk_needs(const detail::AnyProgram& program, DiskOptions& options) {
  const std::uint64_t row_bytes = sizeof(LocalId) + (program.reads_weights ? sizeof(double) : 0);
  const std::uint64_t task_bytes = 1;
  if (program.gas) {
    const bool in_supersteps = program.needs_supersteps;
    options.vertex_bytes +=
        program.gas->vertex_bytes + task_bytes + (in_supersteps ? 0 : sizeof(std::uint32_t));
    options.link_bytes += in_supersteps
                              ? 4 * row_bytes
                              : 2 * (row_bytes + sizeof(LocalId) + program.gas->message_bytes);
  } else {
    const detail::AnyScopeProgram& scope = program.scope;
    constexpr std::uint64_t bytes_to_number_an_edge = 48;
    // What lies on the heap is not known, so this is a guess.
    const std::uint64_t edge_bytes = scope.edge_bytes * (scope.edges_use_heap ? 4 : 1);
    options.vertex_bytes +=
        scope.vertex_bytes + task_bytes + (scope.has_colors ? sizeof(std::uint32_t) : 0);
    options.link_bytes += 3 * row_bytes + 1 + 2 * sizeof(detail::Task) +
                          (scope.has_edge_data ? bytes_to_number_an_edge + 3 * edge_bytes : 0);
  }
  if (program.needs_out_weight) options.vertex_bytes += sizeof(double);
}

}  // namespace weft
