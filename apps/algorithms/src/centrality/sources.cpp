#include "centrality/sources.hpp"

#include <algorithm>

namespace weft::algorithms::centrality {

SourceOrder::SourceOrder(const DistributedGraph& graph, std::uint64_t key, std::uint64_t count)
    : worker_(graph.worker()) {
  worker_.executor().run(Work{8} * graph.masters(), [&] {
    Array<Entry> all(graph.masters());
    for (std::uint32_t v = 0; v < graph.masters(); ++v)
      all[v] = {mix(mix(graph.id(LocalId{v})) + key), LocalId{v}};
    const auto end = all.begin() + std::min<std::ptrdiff_t>(count, std::ssize(all));
    std::nth_element(all.begin(), end, all.end());
    std::sort(all.begin(), end);
    order_.assign(all.begin(), end);
  });
}

Batch SourceOrder::take(std::optional<std::uint64_t> after, std::uint32_t lanes) const {
  using Hashes = std::vector<std::uint64_t>;
  auto next = after ? std::ranges::upper_bound(order_, *after, {}, &Entry::first) : order_.begin();
  Hashes hashes;
  for (auto entry = next; entry != order_.end() && hashes.size() < lanes; ++entry)
    hashes.push_back(entry->first);
  hashes = worker_.all_reduce(hashes, [&](const Hashes& a, const Hashes& b) {
    Hashes both(a.size() + b.size());
    std::ranges::merge(a, b, both.begin());
    both.resize(std::min<std::size_t>(both.size(), lanes));
    return both;
  });
  Batch batch{.lanes = lanes, .last = hashes.at(lanes - 1)};
  for (std::uint32_t lane = 0; lane < lanes; ++lane) {
    if (next != order_.end() && next->first == hashes[lane])
      batch.own.push_back({(next++)->second, lane});
  }
  return batch;
}

}  // namespace weft::algorithms::centrality
