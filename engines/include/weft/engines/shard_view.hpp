// Gathering over a whole shard at once, where that beats any loop over single edges.
// docs/shard-gather.md is the guide.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>

#include "weft/engines/detail/shard_host.hpp"
#include "weft/engines/detail/typed_column.hpp"
#include "weft/engines/vertex.hpp"

namespace weft {

/// One worker's edges, and its replicas of their ends. Each edge of the graph is on one worker.
/// Valid only during the call that receives it.
template <class Share, class Sum>
class ShardView {
 public:
  /// The replicas are `LocalId{0}` up to this. They keep their numbers from call to call.
  std::uint32_t size() const { return graph_.replicas().end; }
  /// As `Vertex::id`.
  std::uint64_t id(LocalId replica) const { return raw(graph_.ids[raw(replica)]); }
  const Share& share(LocalId replica) const { return shares_[replica]; }
  /// It starts as `zero()`. The engine adds up the sums of each active vertex's replicas.
  Sum& sum(LocalId replica) const { return sums_[replica]; }
  bool is_active(LocalId replica) const { return host_.active.contains(replica); }
  /// If true, the vertex has no edge on another worker.
  bool is_whole(LocalId replica) const {
    if (raw(replica) >= graph_.master_count) return false;
    const std::uint64_t in = graph_.in_degrees[raw(replica)];
    return sources(replica).size() + targets(replica).size() ==
           in + (directed() ? graph_.out_degrees[raw(replica)] : 0);
  }

  /// The other ends of its edges here, ascending. An undirected edge has an arbitrary direction.
  std::span<const LocalId> sources(LocalId replica) const { return graph_.in.row(replica); }
  std::span<const LocalId> targets(LocalId replica) const { return graph_.out.row(replica); }
  bool directed() const { return graph_.directed; }

  std::uint64_t superstep() const { return host_.superstep; }
  std::uint32_t worker() const { return raw(host_.worker); }
  unsigned threads() const { return host_.threads; }

  /// Calls `visit(replica)` for each, in parallel tasks that are balanced by edges. Each task has
  /// its own copy of `visit`, whose captures can serve as scratch space.
  template <class Visit>
  void for_each(const Visit& visit) const {
    host_.sweep([&](IdRange rows) {
      Visit own = visit;
      for (std::uint32_t v = rows.begin; v < rows.end; ++v) own(LocalId{v});
    });
  }
  /// Calls `task(i)` for each `i` below `tasks`, in parallel. `work` is about how many edges they
  /// visit together, from which the simulator takes their time.
  void run(std::size_t tasks, std::uint64_t work,
           const std::function<void(std::size_t)>& task) const {
    host_.run(tasks, work, task);
  }

 private:
  friend struct detail::Maker;
  ShardView(const LocalGraph& graph, const detail::ShardHost& host,
            detail::PerVertex<Share>& shares, detail::PerVertex<Sum>& sums)
      : graph_(graph), host_(host), shares_(shares.view()), sums_(sums.view()) {}

  const LocalGraph& graph_;
  const detail::ShardHost& host_;
  typename detail::PerVertex<Share>::View shares_;
  typename detail::PerVertex<Sum>::View sums_;
};

}  // namespace weft
