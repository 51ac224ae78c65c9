#include "centrality/joint_search.hpp"

#include <bit>

namespace weft::algorithms::centrality {
namespace {

/// A level with more than this share of all arcs is pulled, and a smaller one pushed.
constexpr std::uint64_t pulled_from_one_in = 12;
/// From this depth on, a visit must serve two sources on average.
constexpr std::uint64_t trial_depth = 32;

class Frontier {
 public:
  explicit Frontier(const DistributedGraph& graph)
      : graph_(graph), executor_(graph.worker().executor()) {
    executor_.run(graph.size(), [&] {
      seen_.assign(graph.size(), 0);
      marks_.assign(graph.size(), 0);
    });
  }

  Level start(const Batch& batch) {
    Level level;
    for (const auto& [master, lane] : batch.own)
      level.emplace_back(master, seen_[raw(master)] = Lanes{1} << lane);
    return level;
  }

  /// Collective.
  LevelSize measure(const Level& level) {
    LevelSize own{.visits = level.size()};
    executor_.run(2 * level.size(), [&] {
      for (const auto& [v, lanes] : level) {
        own.pairs += std::popcount(lanes);
        own.arcs += graph_.targets(v).size();
        own.lanes |= lanes;
      }
    });
    own_arcs_ = own.arcs;
    return graph_.worker().all_reduce(own, [](const LevelSize& a, const LevelSize& b) {
      return LevelSize{a.visits + b.visits, a.pairs + b.pairs, a.arcs + b.arcs, a.lanes | b.lanes};
    });
  }

  /// Collective. The level after the one that was measured last.
  Level push(const Level& level) {
    Level next;
    Level offers;
    const auto reach = [&](LocalId v, Lanes lanes) {
      const Lanes fresh = lanes & ~seen_[raw(v)];
      if (fresh == 0) return;
      if (marks_[raw(v)] == 0) (graph_.is_master(v) ? next : offers).emplace_back(v, 0);
      marks_[raw(v)] |= fresh;
      seen_[raw(v)] |= fresh;
    };
    const auto collect = [&](Level& reached) {
      for (auto& [v, lanes] : reached) lanes = std::exchange(marks_[raw(v)], 0);
    };
    executor_.run(3 * own_arcs_ + level.size(), [&] {
      for (const auto& [v, lanes] : level) {
        for (const LocalId target : graph_.targets(v)) reach(target, lanes);
      }
      collect(offers);
    });
    const Level arrived = graph_.send(std::exchange(offers, {}));
    executor_.run(3 * arrived.size() + next.size(), [&] {
      for (const auto& [v, lanes] : arrived) reach(v, lanes);
      collect(next);
    });
    return next;
  }

  /// Collective. The same. It needs no marks of the level: whatever a neighbour had seen before it,
  /// the vertex has seen by now.
  Level pull(Lanes going_on) {
    graph_.share(seen_);
    graph_.for_each(1, [&](LocalId v) {
      const Lanes wanted = going_on & ~seen_[raw(v)];
      if (wanted == 0) return;
      Lanes missing = wanted;
      for (const LocalId source : graph_.sources(v)) {
        missing &= ~seen_[raw(source)];
        if (missing == 0) break;
      }
      marks_[raw(v)] = wanted & ~missing;
    });
    Level next;
    executor_.run(graph_.masters(), [&] {
      next.reserve(graph_.masters() -
                   std::count(marks_.data(), marks_.data() + graph_.masters(), 0));
      for (std::uint32_t v = 0; v < graph_.masters(); ++v) {
        if (marks_[v] == 0) continue;
        seen_[v] |= marks_[v];
        next.emplace_back(LocalId{v}, std::exchange(marks_[v], 0));
      }
    });
    return next;
  }

 private:
  const DistributedGraph& graph_;
  Executor& executor_;
  /// For a ghost: what its master is known to have seen.
  Array<Lanes> seen_;
  /// All 0 between levels.
  Array<Lanes> marks_;
  std::uint64_t own_arcs_ = 0;
};

}  // namespace

bool search_jointly(const DistributedGraph& graph, const Batch& batch, std::uint64_t all_arcs,
                    FunctionRef<void(const Level&, const LevelSize&)> take) {
  Frontier frontier(graph);
  Level level = frontier.start(batch);
  std::uint64_t visits = 0;
  std::uint64_t pairs = 0;
  for (std::uint64_t depth = 0;; ++depth) {
    const LevelSize size = frontier.measure(level);
    if (size.visits == 0) return true;
    visits += size.visits;
    pairs += size.pairs;
    if (depth >= trial_depth && pairs < 2 * visits) return false;
    take(level, size);
    const bool is_large = size.arcs > (all_arcs + graph.vertex_count()) / pulled_from_one_in;
    level = is_large ? frontier.pull(size.lanes) : frontier.push(level);
  }
}

}  // namespace weft::algorithms::centrality
