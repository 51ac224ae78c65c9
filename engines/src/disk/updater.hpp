#pragma once

#include <memory>

#include "disk/logbook.hpp"
#include "disk/row_windows.hpp"
#include "shared/engines.hpp"
#include "weft/core/stages.hpp"

namespace weft {

/// A bit for each update function that waits at each vertex.
struct Waiting {
  void add(LocalId vertex, std::uint32_t functions) {
    bits[raw(vertex)] |= static_cast<std::uint8_t>(functions);
    if (logbook != nullptr) logbook->woke(vertex, functions);
  }
  void add_first_function(std::span<const LocalId> vertices) {
    std::uint8_t* const all = bits.data();
    in_stages(
        0, vertices.size(), [&](std::size_t i) { return raw(vertices[i]); },
        [all](std::size_t, std::uint32_t vertex) { all[vertex] |= 1; });
    for (std::size_t i = 0; logbook != nullptr && i < vertices.size(); ++i)
      logbook->woke(vertices[i], 1);
  }

  Array<std::uint8_t> bits;
  /// Null if no history is kept.
  Logbook* logbook = nullptr;
};

/// A program of either model, with its data, as the disk engine's passes drive it.
class Updater {
 public:
  virtual ~Updater() = default;

  virtual detail::Kernel& kernel() = 0;
  /// The rows that updates need, and the most links of an interval.
  virtual Edges edges() const = 0;
  virtual std::uint64_t interval_links() const = 0;
  virtual Work work_per_link() const = 0;

  /// Sets the first values of one chunk. Tasks call it.
  virtual void init(IdRange chunk, VertexSet& active) = 0;
  /// Unset if the program has no colours.
  virtual std::optional<std::uint32_t> color(LocalId /*vertex*/) const { return std::nullopt; }

  /// Blocks. The calls below are about this window's vertices.
  virtual void enter(const RowWindow& window, const std::vector<IdRange>& intervals) = 0;
  virtual void make_lanes(std::size_t count) = 0;
  /// Tasks may call it at once, each on its own lane, if no two of the vertices are neighbours.
  virtual void run(std::span<const detail::Task> tasks, std::size_t lane) = 0;
  /// Takes in what that run scheduled and did.
  virtual void finish(std::span<const detail::Task> tasks, std::size_t lane) = 0;
  /// Tells the neighbours of a vertex that has new edges.
  virtual void announce(LocalId /*vertex*/) {}

  virtual void save(LocalId vertex, RowDraft& draft) const = 0;
  virtual void restore(LocalId vertex, const Row& row) = 0;
  /// The rest concern the edges with data whose lower end is in the window, in a fixed order.
  virtual void save_edges(FunctionRef<void(const Row&)> /*put*/) const {}
  /// Blocks. An edge that the rows lack keeps its data.
  virtual void restore_edges(RowStream& /*rows*/) {}
};

/// The arguments must outlive what these return.
std::unique_ptr<Updater> make_gas_updater(const EngineSetup& setup, Waiting& waiting);
std::unique_ptr<Updater> make_scope_updater(const EngineSetup& setup, Waiting& waiting,
                                            EngineResult& result);

}  // namespace weft
