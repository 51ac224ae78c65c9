// An edge is tight if its weight leads from the distance of one end to that of the other. A vertex
// takes the smallest id among its nearer neighbours with a tight edge, in one pass over the rows.
//
// A flat edge is tight between equal distances: it weighs 0, or is lost in rounding. Those can form
// cycles, so a vertex that has no other is reached by a breadth-first search along them.
#include "paths/path_tree.hpp"

#include <algorithm>

#include "paths/search.hpp"

namespace weft::algorithms {

PathTree::PathTree(const DistributedGraph& graph, const VertexOption& source,
                   Array<double> distances)
    : graph_(graph), source_(source), distances_(std::move(distances)), previous_(graph.masters()) {
  graph.share(distances_);
  bool rows_follow_ids = true;
  graph.worker().executor().run(graph.size(), [&] {
    for (std::uint32_t v = 1; v < graph.size() && rows_follow_ids; ++v)
      rows_follow_ids = graph.id(LocalId{v - 1}) < graph.id(LocalId{v});
  });
  const auto link = [&](LocalId v) -> std::uint64_t {
    previous_[raw(v)] = is_reached(v) ? nearer_neighbor(v, rows_follow_ids) : none;
    return lacks_previous(v) ? 1 : 0;
  };
  if (graph.reduce(2, std::uint64_t{0}, link, std::plus()) > 0) cross_flat_edges();
}

bool PathTree::is_reached(LocalId master) const { return distances_[raw(master)] < infinity; }

bool PathTree::lacks_previous(LocalId master) const {
  return previous(master) == none && is_reached(master) && !source_.contains(graph_.id(master));
}

LocalId PathTree::nearer_neighbor(LocalId master, bool rows_follow_ids) const {
  const double own = distances_[raw(master)];
  const std::span<const LocalId> row = graph_.sources(master);
  const RowWeights weights = graph_.source_weights(master);
  LocalId best = none;
  for (std::size_t arc = 0; arc < row.size(); ++arc) {
    if (weights[arc] > own) continue;  // This spares most of the cache misses.
    const double other = distances_[raw(row[arc])];
    if (other + weights[arc] != own || other == own) continue;
    if (rows_follow_ids) return row[arc];
    if (best == none || graph_.id(row[arc]) < graph_.id(best)) best = row[arc];
  }
  return best;
}

void PathTree::cross_flat_edges() {
  Executor& executor = graph_.worker().executor();
  std::vector<LocalId> level =
      masters_where(graph_, [&](LocalId v) { return is_reached(v) && !lacks_previous(v); });
  // For each replica, whether it had its path before this level.
  Array<std::uint8_t> has_path(graph_.size(), 0);
  const auto for_flat_edges = [&](LocalId v, std::span<const LocalId> row,
                                  const RowWeights& weights, const auto& visit) {
    const double own = distances_[raw(v)];
    for (std::size_t arc = 0; arc < row.size(); ++arc) {
      if (own + weights[arc] == own && distances_[raw(row[arc])] == own) visit(row[arc]);
    }
  };
  const auto work_of_level = [&] {
    Work work = 0;
    for (const LocalId v : level) work += 1 + graph_.targets(v).size() + graph_.sources(v).size();
    return work;
  };
  do {
    DistributedGraph::Mail<std::uint8_t> done;
    DistributedGraph::Mail<std::uint8_t> woken;
    executor.run(work_of_level(), [&] {
      for (const LocalId v : level) has_path[raw(done.emplace_back(v, 0).first)] = 1;
      for (const LocalId v : level) {
        for_flat_edges(v, graph_.targets(v), graph_.target_weights(v), [&](LocalId other) {
          if (has_path[raw(other)] == 0) woken.emplace_back(other, 0);
        });
      }
    });
    done = graph_.send_to_ghosts(done);
    woken = graph_.send(std::move(woken));
    executor.run(done.size() + 8 * woken.size(), [&] {
      for (const auto& message : done) has_path[raw(message.first)] = 1;
      level.clear();
      for (const auto& message : woken) {
        if (has_path[raw(message.first)] == 0) level.push_back(message.first);
      }
      std::ranges::sort(level);
      level.erase(std::ranges::unique(level).begin(), level.end());
    });
    executor.run(work_of_level(), [&] {
      for (const LocalId v : level) {
        LocalId& best = previous_[raw(v)];
        for_flat_edges(v, graph_.sources(v), graph_.source_weights(v), [&](LocalId other) {
          if (has_path[raw(other)] != 0 && (best == none || graph_.id(other) < graph_.id(best)))
            best = other;
        });
      }
    });
  } while (graph_.worker().all_reduce(level.size(), std::plus()) > 0);
}

/// A master's top is the first source or ghost on the way back from it.
void PathTree::name_local_tops(Array<std::uint64_t>& tops) const {
  std::vector<bool> is_named(graph_.masters());
  for (std::uint32_t v = 0; v < graph_.masters(); ++v) {
    const auto goes_on = [&](LocalId at) {
      return graph_.is_master(at) && !is_named[raw(at)] && previous(at) != none;
    };
    LocalId end{v};
    while (goes_on(end)) end = previous(end);
    tops[v] = graph_.is_master(end) && is_named[raw(end)] ? tops[raw(end)] : graph_.id(end);
    for (LocalId at{v}; goes_on(at); at = previous(at)) {
      tops[raw(at)] = tops[v];
      is_named[raw(at)] = true;
    }
  }
}

Array<std::uint64_t> PathTree::origins() const {
  const Worker& worker = graph_.worker();
  Array<std::uint64_t> tops(graph_.masters());
  if (source_.ids().size() == 1) {
    for_each_master(graph_, [&](LocalId v) { tops[raw(v)] = source_.id(); });
    return tops;
  }
  worker.executor().run(Work{6} * tops.size(), [&] { name_local_tops(tops); });
  // Each round takes the top of the top, which halves the workers that are left on a path.
  while (true) {
    const std::vector<LocalId> open = masters_where(
        graph_, [&](LocalId v) { return is_reached(v) && !source_.contains(tops[raw(v)]); });
    if (worker.all_reduce(open.size(), std::plus()) == 0) return tops;
    Array<std::uint64_t> ids(open.size());
    worker.executor().run(open.size(), [&] {
      for (std::size_t i = 0; i < open.size(); ++i) ids[i] = tops[raw(open[i])];
    });
    ids = graph_.ask(ids, [&](LocalId v) { return tops[raw(v)]; });
    worker.executor().run(open.size(), [&] {
      for (std::size_t i = 0; i < open.size(); ++i) tops[raw(open[i])] = ids[i];
    });
  }
}

DistributedGraph::Mail<std::uint64_t> PathTree::path_to(const VertexOption& target) const {
  constexpr std::size_t most_hops_in_a_task = 256;
  DistributedGraph::Mail<std::uint64_t> path;
  // At most one worker has a walker.
  DistributedGraph::Mail<std::uint64_t> walker;
  for (const LocalId v : masters_named(graph_, target)) walker.emplace_back(v, 0);
  while (graph_.worker().all_reduce(walker.size(), std::plus()) > 0) {
    const auto is_here = [&] { return !walker.empty() && graph_.is_master(walker[0].first); };
    while (is_here()) {
      graph_.worker().executor().run(most_hops_in_a_task, [&] {
        for (std::size_t hop = 0; hop < most_hops_in_a_task && is_here(); ++hop) {
          const auto [at, hops_left] = path.emplace_back(walker[0]);
          walker.assign(previous(at) == none ? 0 : 1, {previous(at), hops_left + 1});
        }
      });
    }
    walker = graph_.send(std::move(walker));
  }
  return path;
}

}  // namespace weft::algorithms
