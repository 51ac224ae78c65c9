#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "weft/core/function_ref.hpp"
#include "weft/core/two_sides.hpp"
#include "weft/engines/detail/typed_column.hpp"
#include "weft/engines/shard_view.hpp"

namespace weft {

class Messenger;
struct Shard;

/// The edges that leave some consecutive replicas, as far as one worker has them.
class EdgeBlock {
 public:
  /// The replicas are `LocalId{begin()}` up to `LocalId{end()}`.
  std::uint32_t begin() const { return rows_.begin; }
  std::uint32_t end() const { return rows_.end; }
  std::uint64_t edges() const { return out_.arcs(rows_); }
  std::span<const LocalId> targets(LocalId replica) const { return out_.row(replica); }
  RowWeights weights(LocalId replica) const {
    return detail::Maker::make<RowWeights>(out_, replica);
  }

 private:
  friend struct detail::Maker;
  EdgeBlock(const Adjacency& out, IdRange rows) : out_(out), rows_(rows) {}

  const Adjacency& out_;
  IdRange rows_;
};

/// One worker's part of the graph, as `prepare` and `conclude` see it. Valid only during that call.
class GraphPart {
 public:
  /// Its replicas are `LocalId{0}` up to `size()`. Those below `masters()` stand for their
  /// vertices; each vertex has one master.
  std::uint32_t size() const { return graph_.replicas().end; }
  std::uint32_t masters() const { return graph_.master_count; }
  /// As `Vertex::id`.
  std::uint64_t id(LocalId replica) const { return raw(graph_.ids[raw(replica)]); }
  std::vector<LocalId> masters_on(Side side) const;

  /// These are of the whole graph.
  std::uint64_t vertex_count() const { return graph_.total_vertices; }
  std::uint64_t edge_count() const;
  bool has_times() const;
  /// Whether the input's format numbers its vertices from 1.
  bool counts_from_one() const;
  /// If the edges are on disk: what the vertices leave of the budget. The engine takes half.
  std::optional<std::uint64_t> spare_bytes() const;

  /// Calls `visit` on blocks that hold each edge of the graph once, over all workers. An
  /// undirected edge may come from both its ends. In memory there is one block.
  void for_each_block(FunctionRef<void(const EdgeBlock&)> visit) const;

  /// Collective. How the input names each replica.
  std::vector<std::string> names() const;
  /// Collective. The same for any ids of vertices, as `Vertex::id` gives them.
  std::vector<std::string> names_of(std::span<const std::uint64_t> ids) const;
  /// Collective, for two sides. The ids of the vertices that worker 0 names, where there are any.
  std::vector<std::optional<std::uint64_t>> find(const std::vector<SidedName>& names) const;

  /// Collective. For each replica, what `of_master(LocalId)` returns at its master. Tasks call
  /// that, and it costs about `work`.
  template <class OfMaster>
  auto share(std::uint64_t work, const OfMaster& of_master) const {
    using T = std::remove_cvref_t<decltype(of_master(LocalId{}))>;
    detail::PerVertex<T> values(size());
    detail::TypedColumn<T, detail::Overwrite> column(values, {});
    share_column(work, [&](LocalId master) { values[master] = of_master(master); }, column);
    std::vector<T> shared(size());
    for (std::uint32_t v = 0; v < size(); ++v) shared[v] = std::move(values[LocalId{v}]);
    return shared;
  }

 private:
  friend struct detail::Maker;
  GraphPart(Messenger& messenger, const Shard& shard, bool is_edge_cut);
  void share_column(std::uint64_t work, FunctionRef<void(LocalId)> set, Column& column) const;

  Messenger& messenger_;
  const Shard& shard_;
  const LocalGraph& graph_;
  bool is_edge_cut_;
};

}  // namespace weft
