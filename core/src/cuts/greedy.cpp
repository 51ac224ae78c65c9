// Each loader places its pairs one at a time, on a part that already holds their ends if it can.
// A part that has its share of the edges takes no more, whatever the order of the input.
//
// Oblivious loaders know only what they have done themselves. The others work in rounds, between
// which they share the parts' loads, and the replicas of the vertices that they have just touched
// or are about to.
#include "cuts/greedy.hpp"

#include <algorithm>

#include "cuts/replica_sets.hpp"
#include "graph/dense_edges.hpp"
#include "weft/core/detail/vertex_set.hpp"

namespace weft {
namespace {

constexpr std::uint64_t most_rounds = 32;
constexpr std::uint64_t least_edges_a_round = 8;

Array<std::uint32_t> degrees_of(const PairGraph& graph) {
  Array<std::uint32_t> degrees(graph.ids.size(), 0);
  for (const Pair& pair : graph.pairs) {
    ++degrees[pair.low];
    ++degrees[pair.high];
  }
  return degrees;
}

/// By the degree of the lesser end, and with the pairs of each such end together. Vertices of low
/// degree then seldom need a second replica, and hubs, which will be everywhere, come last.
Array<std::uint32_t> order_of(const PairGraph& graph, const Array<std::uint32_t>& degrees,
                              std::uint64_t salt) {
  struct Keyed {
    std::uint32_t key;
    std::uint32_t pair;
  };
  Array<Keyed> keyed(graph.pairs.size());
  for (std::uint32_t i = 0; i < keyed.size(); ++i) {
    const Pair& pair = graph.pairs[i];
    const std::uint32_t lesser = degrees[pair.low] < degrees[pair.high] ? pair.low : pair.high;
    const auto hash = static_cast<std::uint32_t>(mix(graph.ids[lesser] + salt));
    keyed[i] = {std::min(degrees[lesser], 4095U) << 20 | hash >> 12, i};
  }
  radix_sort(keyed, [](Keyed item) { return item.key; });
  Array<std::uint32_t> order(keyed.size());
  std::ranges::transform(keyed, order.begin(), &Keyed::pair);
  return order;
}

class Placer {
 public:
  /// `edges` is what the loads will sum to. Until it is told better, the loader assumes that
  /// `sharers` loaders, itself included, fill the parts as it does.
  Placer(const PairGraph& graph, Array<std::uint32_t> degrees, Cut cut, std::uint32_t parts,
         std::uint64_t edges, std::uint32_t sharers, std::uint64_t salt)
      : graph_(graph),
        is_hdrf_(cut == Cut::hdrf),
        sharers_(sharers),
        salt_(salt),
        most_(most_in_a_part(edges, parts)),
        degrees_(std::move(degrees)),
        replicas_(graph.ids.size(), parts),
        loads_(parts),
        added_(parts) {}

  ReplicaSets& replicas() { return replicas_; }

  std::uint32_t place(const Pair& pair) {
    const std::uint32_t part = choose(pair);
    replicas_.add(pair.low, part);
    replicas_.add(pair.high, part);
    if (!is_hdrf_) {
      --degrees_[pair.low];
      --degrees_[pair.high];
    }
    added_[part] += pair.weight;
    loads_[part] += std::uint64_t{pair.weight} * sharers_;
    heaviest_load_ = std::max(heaviest_load_, loads_[part]);
    if (part == lightest_) find_lightest();
    return part;
  }

  /// The edges that this loader has put on each part.
  const std::vector<std::uint64_t>& added() const { return added_; }

  void set_loads(std::vector<std::uint64_t> loads) {
    loads_ = std::move(loads);
    heaviest_load_ = std::ranges::max(loads_);
    find_lightest();
  }

 private:
  void find_lightest() {
    lightest_ = static_cast<std::uint32_t>(std::ranges::min_element(loads_) - loads_.begin());
  }

  /// The lightest part with room that holds both vertices, which may be the same.
  std::uint32_t lightest_with(std::uint32_t one, std::uint32_t other) {
    const std::uint32_t part = replicas_.lightest_with(one, other, loads_);
    return part != no_part && loads_[part] < most_ ? part : no_part;
  }

  std::uint32_t choose(const Pair& pair) {
    if (const std::uint32_t both = lightest_with(pair.low, pair.high); both != no_part) return both;
    const auto [minor, major] = degrees_[pair.low] < degrees_[pair.high]
                                    ? std::pair(pair.low, pair.high)
                                    : std::pair(pair.high, pair.low);
    const std::uint32_t with_minor = lightest_with(minor, minor);
    const std::uint32_t with_major = lightest_with(major, major);
    if (with_minor == no_part && with_major == no_part) {
      // Loaders that have not heard from each other still agree on this part.
      const auto home =
          static_cast<std::uint32_t>(scale_down(mix(graph_.ids[major] + salt_), loads_.size()));
      return loads_[home] < most_ ? home : lightest_;
    }
    if (with_minor == no_part || with_major == no_part) return std::min(with_minor, with_major);
    // The vertex with more pairs to come is the likelier to need a new replica anyway.
    if (!is_hdrf_) return with_minor;
    return score(major, minor, with_minor) >= score(minor, major, with_major) ? with_minor
                                                                              : with_major;
  }

  /// HDRF's with lambda 1, for copying a vertex to a part that holds the other end.
  double score(std::uint32_t copied, std::uint32_t other, std::uint32_t part) const {
    const double degree = degrees_[copied];
    return degree / (degree + degrees_[other]) +
           static_cast<double>(heaviest_load_ - loads_[part]) /
               static_cast<double>(1 + heaviest_load_ - loads_[lightest_]);
  }

  const PairGraph& graph_;
  bool is_hdrf_;
  std::uint32_t sharers_;
  std::uint64_t salt_;
  std::uint64_t most_;
  /// For HDRF, all of a vertex's pairs; otherwise those not known to be placed.
  Array<std::uint32_t> degrees_;
  ReplicaSets replicas_;
  std::vector<std::uint64_t> loads_;
  std::vector<std::uint64_t> added_;
  std::uint32_t lightest_ = 0;
  std::uint64_t heaviest_load_ = 0;
};

std::vector<std::uint32_t> vertices_of(const PairGraph& graph,
                                       std::span<const std::uint32_t> pairs) {
  VertexSet touched(graph.ids.size());
  for (const std::uint32_t pair : pairs) {
    touched.insert(LocalId{graph.pairs[pair].low});
    touched.insert(LocalId{graph.pairs[pair].high});
  }
  std::vector<std::uint32_t> vertices;
  touched.for_each({0, static_cast<std::uint32_t>(graph.ids.size())},
                   [&](LocalId vertex) { vertices.push_back(raw(vertex)); });
  return vertices;
}

}  // namespace

Array<std::uint32_t> cut_greedily(Messenger& messenger, const PairGraph& graph, Cut cut,
                                  std::uint32_t parts, std::uint32_t loaders) {
  Executor& executor = messenger.executor();
  const std::uint32_t sharers = cut == Cut::oblivious ? 1 : loaders;
  Array<std::uint32_t> degrees;
  executor.run(4 * graph.pairs.size(), [&] { degrees = degrees_of(graph); });
  std::uint64_t edges = graph.edges;
  std::optional<Rendezvous<std::uint64_t>> rendezvous;
  std::optional<SharedReplicaSets> shared;
  if (sharers > 1) {
    const auto& homes = rendezvous.emplace(messenger, graph.ids);
    shared.emplace(messenger, homes, parts);
    degrees = homes.answer(homes.collect(degrees, add_saturating));
    edges = all_reduce(messenger, edges, std::plus());
  }
  const std::uint64_t salt = messenger.runtime().random.stream("greedy cut").next();
  Array<std::uint32_t> order;
  executor.run(15 * graph.pairs.size(), [&] { order = order_of(graph, degrees, salt); });

  Placer placer(graph, std::move(degrees), cut, parts, edges, sharers, salt);
  const std::uint64_t rounds =
      shared ? std::clamp<std::uint64_t>(edges / sharers / least_edges_a_round, 1, most_rounds) : 1;
  const auto pairs_in = [&](std::uint64_t first_round, std::uint64_t end_round) {
    return std::span(order.data() + order.size() * first_round / rounds,
                     order.data() + order.size() * end_round / rounds);
  };
  Array<std::uint32_t> part_of_pair(order.size());
  for (std::uint64_t round = 0; round < rounds; ++round) {
    const auto pairs = pairs_in(round, round + 1);
    if (shared && round > 0) {
      std::vector<std::uint32_t> vertices;
      executor.run(8 * pairs.size(),
                   [&] { vertices = vertices_of(graph, pairs_in(round - 1, round + 1)); });
      shared->merge(placer.replicas(), vertices);
      placer.set_loads(all_reduce(messenger, placer.added(), add_loads));
    }
    executor.run(pairs.size() * (30 + parts / 4), [&] {
      for (const std::uint32_t pair : pairs) part_of_pair[pair] = placer.place(graph.pairs[pair]);
    });
  }
  return part_of_pair;
}

}  // namespace weft
