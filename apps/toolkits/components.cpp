// Weak components, each named by its smallest id.
#include <algorithm>

#include "binding.hpp"
#include "union_find.hpp"

namespace weft {
namespace {

using Label = std::uint64_t;

struct LeastLabel {
  using Sum = Label;
  static constexpr const char* column = "component";
  static constexpr bool output_is_vertex = true;

  Sum zero() const { return UINT64_MAX; }
  Sum sum(Sum a, Sum b) const { return std::min(a, b); }
};

/// Labels cross an edge at a time, on any engine.
struct SpreadingLabels : LeastLabel {
  using Value = Label;
  static constexpr Edges gather_edges = Edges::all;
  static constexpr Edges scatter_edges = Edges::all;

  Value init(const Vertex& vertex) const { return vertex.id(); }
  Sum gather(Label neighbor) const { return neighbor; }
  void apply(Update<SpreadingLabels>& vertex, Label& label, Sum least) const {
    if (least >= label) return;
    label = least;
    vertex.scatter();
  }
  bool scatter(Label self, Label neighbor) const { return self < neighbor; }
};

/// Each worker finds the components of its own edges once. A label then crosses a whole one of
/// those in a superstep, without a look at any edge.
struct JoinedShards : LeastLabel {
  struct Value {
    Label label;
    bool fell;
  };
  /// Whether any label fell.
  using Total = bool;

  class ShardGather {
   public:
    void operator()(const ShardView<Label, Sum>& shard) {
      if (roots_.empty()) find_roots(shard);
      shard.run(1, 2UL * shard.size(), [&](std::size_t) {
        for (std::uint32_t v = 0; v < shard.size(); ++v)
          shard.sum(roots_[v]) = std::min(shard.sum(roots_[v]), shard.share(LocalId{v}));
        for (std::uint32_t v = 0; v < shard.size(); ++v)
          shard.sum(LocalId{v}) = shard.sum(roots_[v]);
      });
    }

   private:
    /// An edge or two of each vertex join most of the largest component to replica 0, which is a
    /// hub. Its members' other edges can be skipped: any that leads out is seen from the far end.
    void find_roots(const ShardView<Label, Sum>& shard) {
      toolkits::UnionFind sets(shard.size());
      const auto join_up_to = [&](LocalId v, std::size_t most) {
        for (const auto row : {shard.sources(v), shard.targets(v)}) {
          for (const LocalId other : row.first(std::min(most, row.size()))) sets.join(v, other);
        }
      };
      shard.for_each([&](LocalId v) { join_up_to(v, 1); });
      shard.for_each([&](LocalId v) {
        if (sets.root(v) != LocalId{0}) join_up_to(v, SIZE_MAX);
      });
      roots_.resize(shard.size());
      shard.for_each([&](LocalId v) { roots_[raw(v)] = sets.root(v); });
    }

    std::vector<LocalId> roots_;
  };

  Value init(const Vertex& vertex) const { return {vertex.id(), true}; }
  Label share(const Vertex& /*vertex*/, Value value) const { return value.label; }
  void apply(Update<JoinedShards>& vertex, Value& value, Sum least) const {
    value = {least, least < value.label};
    vertex.activate();
  }
  Total map(const Vertex& /*vertex*/, Value value) const { return value.fell; }
  Total combine(Total a, Total b) const { return a || b; }
  bool done(Total fell) const { return !fell; }
  Label output(Value value) const { return value.label; }
};

}  // namespace

Toolkit components_toolkit() {
  const auto bind = [](const EngineRequest& request) {
    Bound bound = toolkits::exact(request.is_for_sync() ? detail::bind_program(JoinedShards{})
                                                        : detail::bind_program(SpreadingLabels{}),
                                  request);
    bound.ignores_direction = true;
    bound.groups = "components";
    return bound;
  };
  return {"components", "Find the connected components, ignoring direction", {}, bind};
}

}  // namespace weft
