// A neighbour that loses its last pair in a part stays in that part's set until its own turn. So
// the sets hold every true replica, and they only ever shrink.
#include "cuts/drop_replicas.hpp"

#include <algorithm>

#include "cuts/replica_sets.hpp"

namespace weft {
namespace {

constexpr int passes = 3;
constexpr std::size_t most_pairs_to_move = 16;

class Dropper {
 public:
  Dropper(const PairGraph& graph, std::uint32_t parts, std::span<std::uint32_t> part_of_pair)
      : graph_(graph),
        rows_(graph),
        part_of_pair_(part_of_pair),
        replicas_(graph.ids.size(), parts),
        loads_(parts),
        most_(most_in_a_part(graph.edges, parts)) {
    for (std::size_t i = 0; i < graph.pairs.size(); ++i) {
      const Pair& pair = graph.pairs[i];
      replicas_.add(pair.low, part_of_pair[i]);
      replicas_.add(pair.high, part_of_pair[i]);
      loads_[part_of_pair[i]] += pair.weight;
    }
  }

  void visit(std::uint32_t vertex) {
    const std::span<PairRows::Link> links = rows_.of(vertex);
    std::ranges::sort(links, {}, [&](PairRows::Link link) {
      return std::pair(part_of_pair_[link.pair], link.pair);
    });
    std::ranges::fill(replicas_.of(vertex), 0);
    starts_.clear();
    for (std::size_t i = 0; i < links.size(); ++i) {
      const std::uint32_t part = part_of_pair_[links[i].pair];
      if (i == 0 || part != part_of_pair_[links[i - 1].pair]) starts_.push_back(i);
      replicas_.add(vertex, part);
    }
    starts_.push_back(links.size());
    // A part that has just gained pairs of this vertex has more than its run of links shows.
    gainers_.clear();
    for (std::size_t run = 0; run + 1 < starts_.size() && starts_.size() > 2; ++run) {
      const auto pairs = links.subspan(starts_[run], starts_[run + 1] - starts_[run]);
      const std::uint32_t part = part_of_pair_[pairs.front().pair];
      if (pairs.size() <= most_pairs_to_move && std::ranges::count(gainers_, part) == 0)
        try_to_leave(vertex, part, pairs);
    }
  }

 private:
  void move(std::uint32_t pair, std::uint32_t to) {
    loads_[part_of_pair_[pair]] -= graph_.pairs[pair].weight;
    loads_[to] += graph_.pairs[pair].weight;
    part_of_pair_[pair] = to;
  }

  void try_to_leave(std::uint32_t vertex, std::uint32_t part,
                    std::span<const PairRows::Link> links) {
    replicas_.remove(vertex, part);
    for (std::size_t i = 0; i < links.size(); ++i) {
      const std::uint32_t to = replicas_.lightest_with(vertex, links[i].neighbor, loads_);
      if (to == no_part || loads_[to] + graph_.pairs[links[i].pair].weight > most_) {
        for (const PairRows::Link link : links.first(i)) move(link.pair, part);
        replicas_.add(vertex, part);
        return;
      }
      move(links[i].pair, to);
    }
    for (const PairRows::Link link : links) gainers_.push_back(part_of_pair_[link.pair]);
  }

  const PairGraph& graph_;
  PairRows rows_;
  std::span<std::uint32_t> part_of_pair_;
  ReplicaSets replicas_;
  std::vector<std::uint64_t> loads_;
  std::uint64_t most_;
  std::vector<std::size_t> starts_;
  std::vector<std::uint32_t> gainers_;
};

}  // namespace

void drop_replicas(const PairGraph& graph, std::uint32_t parts,
                   std::span<std::uint32_t> part_of_pair) {
  Dropper dropper(graph, parts, part_of_pair);
  for (int pass = 0; pass < passes; ++pass) {
    for (std::uint32_t vertex = 0; vertex < graph.ids.size(); ++vertex) dropper.visit(vertex);
  }
}

}  // namespace weft
