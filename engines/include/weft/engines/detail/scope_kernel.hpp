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
///
/// If the graph has `rows_by_id`, its own arcs serve as the links: those of `in`, then those of
/// `out`. Only `edges` is filled then, and only for the latter.
struct ScopeLinks {
  const LocalGraph& graph;
  Array<std::uint64_t> offsets;
  Array<LocalId> neighbors;
  Array<std::uint8_t> outgoing;
  /// Only if the program reads them.
  Array<double> weights;
  /// Only if edges have data.
  Array<std::uint64_t> edges;
  /// As in an Adjacency. The edges of such a window have numbers of their own.
  std::uint32_t first_row = 0;

  /// A master's links are numbered from here, beside its row.
  std::uint64_t first(LocalId master) const {
    if (!graph.rows_by_id) return offsets[raw(master) - first_row];
    return graph.in.row(master).empty() ? arcs() + graph.out.offsets[raw(master)]
                                        : graph.in.offsets[raw(master)];
  }
  std::span<const LocalId> row(LocalId master) const {
    if (graph.rows_by_id) return (graph.in.row(master).empty() ? graph.out : graph.in).row(master);
    const std::uint64_t* const bounds = &offsets[raw(master) - first_row];
    return {neighbors.data() + bounds[0], neighbors.data() + bounds[1]};
  }
  std::uint64_t size() const {
    return graph.in.arcs(graph.masters()) + graph.out.arcs(graph.masters());
  }

  bool is_outgoing(std::uint64_t link) const {
    return graph.rows_by_id ? link >= arcs() : outgoing[link] != 0;
  }
  double weight(std::uint64_t link) const {
    if (!graph.rows_by_id) return weights[link];
    return link < arcs() ? graph.in.weights[link] : graph.out.weights[link - arcs()];
  }
  std::uint64_t edge(std::uint64_t link) const {
    if (!graph.rows_by_id) return edges[link];
    return link < arcs() ? link : edges[link - arcs()];
  }
  std::uint64_t arcs() const { return graph.in.neighbors.size(); }
  double weight_of_edge(std::uint64_t number) const {
    return graph.in.weights.empty() ? 1 : graph.in.weights[number];
  }
};

inline constexpr unsigned max_update_functions = 8;
/// In place of a task's functions: it is a call of `next_phase`. Such a task never waits in a queue
/// or a snapshot, touches only its own vertex, and must not run as racing.
inline constexpr std::uint32_t phase_call = 1U << max_update_functions;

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
  virtual void init_edge(std::uint64_t edge, GlobalId source, GlobalId target, double weight) = 0;
  /// It starts with room for the data of the graph's own edges. This drops all that it has.
  virtual void make_room_for_edges(std::uint64_t count) = 0;

  /// Calls may run at the same time if their scopes do not conflict, or if all are racing.
  /// Either all the tasks are calls of `next_phase`, or none is.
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
  bool reads_weights = false;
  /// 0 if the program does not say.
  std::uint64_t work_per_link = 0;
  /// Of the data of each, without what those keep on the heap.
  std::size_t vertex_bytes = 0;
  std::size_t edge_bytes = 0;
  bool edges_use_heap = false;
  bool has_phases = false;
};

}  // namespace weft::detail
