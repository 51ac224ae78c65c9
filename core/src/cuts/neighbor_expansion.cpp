// Parts are grown one after another. A part has a set of vertices and takes every free pair within
// it. It grows by taking in all neighbours of the member that has the fewest free pairs left, since
// that member then needs no further replica.
#include "cuts/neighbor_expansion.hpp"

#include <algorithm>
#include <numeric>
#include <queue>

#include "cuts/drop_replicas.hpp"

namespace weft {
namespace {

class Expansion {
 public:
  Expansion(const PairGraph& graph, RandomStream random)
      : graph_(graph),
        rows_(graph),
        part_of_pair_(graph.pairs.size(), no_part),
        vertices_(graph.ids.size(), Vertex{}),
        seeds_(graph.ids.size()),
        edges_left_(graph.edges) {
    for (std::uint32_t v = 0; v < vertices_.size(); ++v)
      vertices_[v].free = vertices_[v].listed = static_cast<std::uint32_t>(rows_.of(v).size());
    std::iota(seeds_.begin(), seeds_.end(), 0);
    random.permute(std::span(seeds_));
  }

  /// Fills `part` with an even share of what is left for it and the `later` parts.
  void grow(std::uint32_t part, std::uint32_t later) {
    part_ = part;
    room_ = static_cast<std::int64_t>((edges_left_ + later) / (later + 1));
    frontier_ = {};
    while (room_ > 0) {
      if (frontier_.empty()) {
        while (vertices_[seeds_[next_seed_]].free == 0) ++next_seed_;
        take_in(seeds_[next_seed_]);
        continue;
      }
      const auto [free, member] = frontier_.top();
      frontier_.pop();
      if (vertices_[member].free == free) take_neighbors_in(member);
    }
  }

  /// The last part takes what is left.
  Array<std::uint32_t> finish(std::uint32_t last) && {
    std::ranges::replace(part_of_pair_, no_part, last);
    return std::move(part_of_pair_);
  }

 private:
  struct Vertex {
    /// The first so many of its links hold all its free pairs, and perhaps some taken since.
    std::uint32_t listed = 0;
    std::uint32_t free = 0;
    /// The last part that it joined.
    std::uint32_t part = no_part;
  };
  /// A member's free pairs when it was queued, and the member.
  using Candidate = std::pair<std::uint32_t, std::uint32_t>;

  void take_neighbors_in(std::uint32_t member) {
    for (const PairRows::Link link : rows_.of(member).first(vertices_[member].listed)) {
      if (room_ > 0 && part_of_pair_[link.pair] == no_part) take_in(link.neighbor);
    }
  }

  void take_in(std::uint32_t newcomer) {
    Vertex& vertex = vertices_[newcomer];
    vertex.part = part_;
    std::uint32_t kept = 0;
    const std::span<PairRows::Link> links = rows_.of(newcomer).first(vertex.listed);
    for (const PairRows::Link link : links) {
      if (part_of_pair_[link.pair] != no_part) continue;
      Vertex& neighbor = vertices_[link.neighbor];
      const std::uint32_t weight = neighbor.part == part_ ? graph_.pairs[link.pair].weight : 0;
      if (neighbor.part != part_ || (room_ <= 0 && weight > 0)) {
        links[kept++] = link;
        continue;
      }
      part_of_pair_[link.pair] = part_;
      room_ -= weight;
      edges_left_ -= weight;
      if (link.neighbor != newcomer && --neighbor.free > 0)
        frontier_.emplace(neighbor.free, link.neighbor);
    }
    vertex.listed = vertex.free = kept;
    if (kept > 0) frontier_.emplace(kept, newcomer);
  }

  const PairGraph& graph_;
  PairRows rows_;
  Array<std::uint32_t> part_of_pair_;
  Array<Vertex> vertices_;
  Array<std::uint32_t> seeds_;
  std::size_t next_seed_ = 0;
  std::uint64_t edges_left_;

  std::uint32_t part_ = 0;
  std::int64_t room_ = 0;
  std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> frontier_;
};

}  // namespace

Array<std::uint32_t> expand_neighbors(Runtime& runtime, const PairGraph& graph,
                                      std::uint32_t parts) {
  const RandomStream random = runtime.random.stream("neighbor expansion");
  Array<std::uint32_t> part_of_pair;
  runtime.executor.run(200 * graph.pairs.size(), [&] {
    Expansion expansion(graph, random);
    for (std::uint32_t part = 0; part + 1 < parts; ++part) expansion.grow(part, parts - 1 - part);
    part_of_pair = std::move(expansion).finish(parts - 1);
  });
  runtime.executor.run(300 * graph.pairs.size(),
                       [&] { drop_replicas(graph, parts, part_of_pair); });
  return part_of_pair;
}

}  // namespace weft
