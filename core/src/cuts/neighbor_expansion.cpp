// Parts are grown one after another. A part has a set of vertices and takes every free pair within
// it. It grows by taking in all neighbours of a member that has few free pairs left, since that
// member then needs no further replica.
#include "cuts/neighbor_expansion.hpp"

#include <algorithm>
#include <numeric>
#include <queue>

namespace weft {
namespace {

// The result varies with the first vertices of the parts, so a small graph gets several tries.
constexpr std::size_t most_tries = 8;
constexpr std::size_t pairs_in_all_tries = std::size_t{1} << 20;

/// Each vertex's pairs. A loop is listed once.
struct PairRows {
  struct Link {
    std::uint32_t neighbor;
    std::uint32_t pair;
  };

  explicit PairRows(const PairGraph& graph) : offsets(graph.ids.size() + 1, 0) {
    for (const Pair& pair : graph.pairs) {
      ++offsets[pair.low + 1];
      if (pair.low != pair.high) ++offsets[pair.high + 1];
    }
    std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
    links.resize(offsets.back());
    Array<std::uint32_t> next = offsets;
    for (std::uint32_t i = 0; i < graph.pairs.size(); ++i) {
      const Pair& pair = graph.pairs[i];
      links[next[pair.low]++] = {pair.high, i};
      if (pair.low != pair.high) links[next[pair.high]++] = {pair.low, i};
    }
  }

  std::span<Link> of(std::uint32_t vertex) {
    return {links.data() + offsets[vertex], links.data() + offsets[vertex + 1]};
  }

  Array<std::uint32_t> offsets;
  Array<Link> links;
};

struct Outcome {
  Array<std::uint32_t> part_of_pair;
  std::uint64_t replicas = 0;
};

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

  Outcome run(std::uint32_t parts) && {
    for (std::uint32_t part = 0; part < parts; ++part) grow(part, parts - 1 - part);
    std::ranges::replace(part_of_pair_, no_part, parts - 1);  // Loops that weigh nothing.
    return {std::move(part_of_pair_), replicas_};
  }

 private:
  struct Vertex {
    /// The first so many of its links hold all its free pairs, and perhaps some taken since.
    std::uint32_t listed = 0;
    std::uint32_t free = 0;
    /// The last part that it joined, and its free pairs just before.
    std::uint32_t part = no_part;
    std::uint32_t free_before = 0;
  };
  /// The cost of expanding a member when it was queued, and the member.
  using Candidate = std::pair<float, std::uint32_t>;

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
      const std::uint32_t member = frontier_.top().second;
      frontier_.pop();
      if (vertices_[member].free > 0) take_neighbors_in(member);
    }
  }

  /// The published method costs a member by its free pairs alone. Favouring those that have many
  /// pairs in the part already keeps it compact, and saves about 1% of the replicas. A member's
  /// cost only falls, so its older entries come up when it has no free pairs left.
  void enqueue(std::uint32_t member) {
    const Vertex& vertex = vertices_[member];
    const auto taken = static_cast<float>(vertex.free_before - vertex.free);
    if (vertex.free > 0)
      frontier_.emplace(static_cast<float>(vertex.free - 1) / (3 + taken), member);
  }

  void take_neighbors_in(std::uint32_t member) {
    for (const PairRows::Link link : rows_.of(member).first(vertices_[member].listed)) {
      if (room_ > 0 && part_of_pair_[link.pair] == no_part) take_in(link.neighbor);
    }
  }

  void take_in(std::uint32_t newcomer) {
    Vertex& vertex = vertices_[newcomer];
    vertex.part = part_;
    vertex.free_before = vertex.free;
    ++replicas_;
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
      if (link.neighbor == newcomer) continue;
      --neighbor.free;
      enqueue(link.neighbor);
    }
    vertex.listed = vertex.free = kept;
    enqueue(newcomer);
  }

  const PairGraph& graph_;
  PairRows rows_;
  Array<std::uint32_t> part_of_pair_;
  Array<Vertex> vertices_;
  Array<std::uint32_t> seeds_;
  std::size_t next_seed_ = 0;
  std::uint64_t edges_left_;
  std::uint64_t replicas_ = 0;

  std::uint32_t part_ = 0;
  std::int64_t room_ = 0;
  std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> frontier_;
};

}  // namespace

Array<std::uint32_t> expand_neighbors(Runtime& runtime, const PairGraph& graph,
                                      std::uint32_t parts) {
  if (graph.pairs.empty()) return {};
  std::vector<Outcome> tries(
      std::clamp<std::size_t>(pairs_in_all_tries / graph.pairs.size(), 1, most_tries));
  const Random random = runtime.random;
  runtime.executor.parallel_for(
      tries.size(), [&](std::size_t) { return 200 * graph.pairs.size(); },
      [&](std::size_t i) {
        tries[i] = Expansion(graph, random.stream("neighbor expansion", i)).run(parts);
      });
  return std::move(std::ranges::min_element(tries, {}, &Outcome::replicas)->part_of_pair);
}

}  // namespace weft
