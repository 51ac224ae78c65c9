// Contracts a graph where it lies. Each worker merges the rows of its own members of each group,
// and sends those to the group's home, which merges them once more.
#include <numeric>

#include "steps/merge_rows.hpp"
#include "steps/numbering.hpp"
#include "weft/distributed_graph.hpp"

namespace weft {

DistributedGraph DistributedGraph::contract(const Groups& groups) const {
  if (groups.local_key_of_.size() != masters_)
    throw Error("`contract` takes groups whose items are the graph's masters");
  DistributedGraph coarse(worker(), groups.size(), groups.count());
  auto ids = std::make_shared<Array<GlobalId>>(groups.size());
  std::ranges::transform(groups.keys(), ids->begin(), [](auto key) { return GlobalId{key}; });
  const Labelling by_group{groups.local_key_of_, groups.local_keys_};
  const auto merge_sides = [&](const DistributedGraph& graph, Labelling rows, Labelling far_ends) {
    std::vector<std::shared_ptr<const Adjacency>> sides;
    for (const Adjacency* side : {graph.out_.get(), graph.in_.get()}) {
      if (!sides.empty() && !directed()) break;
      sides.push_back(std::make_shared<Adjacency>(
          merge_rows(worker(), *side, graph.has_weights_, rows, far_ends)));
    }
    return sides;
  };
  const auto finish = [&](const std::vector<std::shared_ptr<const Adjacency>>& sides) {
    coarse.out_ = sides.front();
    coarse.in_ = sides.back();
    coarse.pieces_.clear();
    coarse.cut_pieces();
    return std::move(coarse);
  };
  if (worker().count() == 1) {
    coarse.ids_ = *ids;
    coarse.own_ids_ = ids;
    return finish(merge_sides(*this, by_group, by_group));
  }

  // Each is a worker in its high half, and a master there in its low half.
  Array<std::uint64_t> homes(groups.size());
  std::iota(homes.begin(), homes.end(), std::uint64_t{worker().index()} << 32);
  homes = groups.carry_back(homes);
  homes.resize(size());
  share(homes);
  const KeyNumbers near = number_keys(worker().executor(), homes);
  const auto count = static_cast<std::uint32_t>(near.distinct.size());
  Array<ReplicaAddress> addresses(count);
  std::ranges::transform(near.distinct, addresses.begin(), [](std::uint64_t home) {
    return ReplicaAddress{static_cast<std::uint32_t>(home >> 32),
                          LocalId{static_cast<std::uint32_t>(home)}};
  });
  {
    const auto merged =
        merge_sides(*this, {std::span(near.places).first(masters_), count}, {near.places, count});
    std::vector<std::vector<const Adjacency*>> sides;
    sides.reserve(merged.size());
    for (const auto& side : merged) sides.push_back({side.get()});
    coarse.assemble(addresses, sides, *ids, false);
  }
  Array<std::uint32_t> own(coarse.size());
  std::iota(own.begin(), own.end(), 0U);
  return finish(merge_sides(coarse, {own, coarse.size()}, {own, coarse.size()}));
}

}  // namespace weft
