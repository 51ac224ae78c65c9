// The line between the engines that run update functions, and a program.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "weft/core/detail/column.hpp"
#include "weft/core/detail/local_graph.hpp"
#include "weft/engines/detail/kernel.hpp"

namespace weft {
enum class Writes : std::uint8_t;
}  // namespace weft

namespace weft::detail {

/// The scopes of a shard's masters. A row is sorted by global id, so that a program sees the same
/// order on any number of workers. An edge is numbered by its place in `graph.in`.
struct ScopeLinks {
  const LocalGraph& graph;
  Array<std::uint64_t> offsets;
  Array<LocalId> neighbors;
  Array<std::uint8_t> outgoing;
  /// Only if edges have data.
  Array<std::uint64_t> edges;

  std::span<const LocalId> row(LocalId master) const {
    return {neighbors.data() + offsets[raw(master)], neighbors.data() + offsets[raw(master) + 1]};
  }
};

inline constexpr unsigned max_update_functions = 8;

struct Task {
  LocalId vertex{};
  /// A bit for each update function.
  std::uint32_t functions = 1;
  float priority = 0;
};

struct Touched {
  std::vector<LocalId> vertices;
  std::vector<std::uint64_t> edges;
};

/// What a run of tasks did. An entry may repeat.
struct ScopeEffects {
  bool lists_writes = false;
  /// Whether to fill in `reads` and `ends`.
  bool tracked = false;
  /// Whether scopes may overlap. Then writes go to copies, which `commits` put in place, so that
  /// a read may be stale but never torn.
  bool racing = false;

  /// What updates scheduled at their neighbours, and at their own vertices, merged for each.
  std::vector<Task> tasks;
  std::vector<Task> again;
  Touched writes;
  Touched reads;
  /// For each task run, the sizes of `writes` and `reads` after it.
  struct End {
    std::size_t written_vertices;
    std::size_t written_edges;
    std::size_t read_vertices;
    std::size_t read_edges;
  };
  std::vector<End> ends;
  std::vector<std::function<void()>> commits;
};

class ScopeKernel : public Kernel {
 public:
  /// Sets the values of `masters`, and adds those that start active to `active`.
  virtual void init(IdRange masters, VertexSet& active) = 0;
  /// An undirected edge has the lower id as its source.
  virtual void init_edge(std::uint64_t edge, GlobalId source, GlobalId target) = 0;

  /// Calls may run at the same time if their scopes do not conflict, or if all are racing.
  virtual void run(std::span<const Task> tasks, ScopeEffects& effects) = 0;

  /// Unpacking overwrites.
  virtual Column& vertices() = 0;
  virtual void pack_edge(std::uint64_t edge, Writer& out) const = 0;
  virtual void unpack_edge(std::uint64_t edge, Reader& in) = 0;
  virtual void skip_edge(Reader& in) const = 0;
  virtual std::string show_edge(std::uint64_t edge) const = 0;

  virtual std::uint32_t color(LocalId master) const = 0;
  /// The program's own invariant; true if it has none.
  virtual bool holds(LocalId master) = 0;
};

/// A program of any type, as update functions.
struct AnyScopeProgram {
  Writes writes{};
  bool has_edge_data = false;
  bool has_colors = false;
  /// The links must outlive the kernel.
  std::function<std::unique_ptr<ScopeKernel>(const ScopeLinks&)> make_kernel;
};

}  // namespace weft::detail
