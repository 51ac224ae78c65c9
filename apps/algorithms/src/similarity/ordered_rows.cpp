#include "similarity/ordered_rows.hpp"

#include <algorithm>

#include "similarity/batches.hpp"

namespace weft::algorithms::similarity {

OrderedRows::OrderedRows(const DistributedGraph& graph, bool weighted)
    : heads(graph.size() + std::size_t{1}) {
  graph.for_each(1, [&](LocalId v) {
    const std::size_t size = graph.targets(v).size();
    const RowWeights weights = graph.target_weights(v);
    if (size > UINT32_MAX) throw InputError("a vertex has 2^32 edges or more");
    heads[raw(v)].first = size;
    for (std::size_t i = 0; weighted && i < size; ++i)
      heads[raw(v)].first -= weights[i] == 0 ? 1 : 0;
  });
  Array<std::uint32_t> places(graph.size());
  std::uint64_t arcs = 0;
  graph.worker().executor().run(16 * Work{graph.size()}, [&] {
    const Array<LocalId> by_id = replicas_by_id(graph, graph.size());
    for (std::uint32_t v = 0; v < graph.size(); ++v) {
      places[raw(by_id[v])] = v;
      const std::uint64_t size = v < graph.masters() ? heads[v].first : 0;
      heads[v] = {std::exchange(arcs, arcs + size), graph.id(LocalId{v})};
    }
  });
  heads.back() = {arcs, 0};
  targets.resize(arcs + padding);
  std::ranges::fill(std::span(targets).last(padding), LocalId{0});
  shares.resize(weighted ? arcs : 0);

  graph.for_ranges(8, [&](unsigned /*lane*/, std::uint32_t begin, std::uint32_t stop) {
    // The target's place by id, and then the edge's in the graph's row.
    Array<std::uint64_t> keys;
    for (LocalId v{begin}; raw(v) < stop; v = LocalId{raw(v) + 1}) {
      const std::span<const LocalId> row = graph.targets(v);
      const RowWeights weights = graph.target_weights(v);
      const auto weight = [&](std::uint64_t key) { return weights[key & UINT32_MAX]; };
      keys.resize(row.size());
      for (std::size_t i = 0; i < row.size(); ++i)
        keys[i] = std::uint64_t{places[raw(row[i])]} << 32 | i;
      if (weighted) {
        std::erase_if(keys, [&](std::uint64_t key) { return weight(key) == 0; });
      }
      if (keys.size() < 200)
        std::ranges::sort(keys);
      else
        radix_sort(keys, [](std::uint64_t key) { return key >> 32; });
      for (std::size_t i = 0; i < keys.size(); ++i)
        targets[first(v) + i] = row[keys[i] & UINT32_MAX];
      if (!weighted || keys.empty()) continue;

      // Repeats of an edge go by weight. Dividing by the largest keeps the sum finite.
      const std::span<double> own = std::span(shares).subspan(first(v), keys.size());
      std::ranges::transform(keys, own.begin(), weight);
      for (std::size_t i = 1, run = 0; i <= own.size(); ++i) {
        if (i < own.size() && keys[i] >> 32 == keys[run] >> 32) continue;
        if (i - run > 1) std::ranges::sort(own.subspan(run, i - run));
        run = i;
      }
      const double largest = std::ranges::max(own);
      double sum = 0;
      for (double& share : own) share = sum += share / largest;
      for (double& share : own) share /= sum;
    }
  });
}

}  // namespace weft::algorithms::similarity
