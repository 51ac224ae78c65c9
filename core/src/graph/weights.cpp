#include "weft/core/weights.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <optional>

#include "weft/core/collectives.hpp"
#include "weft/core/replica_exchange.hpp"

namespace weft {
namespace {

constexpr std::size_t weighed_rows_per_task = 4096;

struct AddedWeights final : Column {
  explicit AddedWeights(std::span<double> of_replicas) : sums(of_replicas) {}
  void pack(std::span<const LocalId> vertices, Writer& out) const override {
    for (const LocalId vertex : vertices) out.put(sums[raw(vertex)]);
  }
  void unpack(std::span<const LocalId> vertices, Reader& in) override {
    for (const LocalId vertex : vertices) sums[raw(vertex)] += in.take<double>();
  }
  std::span<double> sums;
};

}  // namespace

void refuse_negative_weights(Messenger& messenger, const Shard& shard) {
  const WeightColumn& weights = shard.graph.in.weights;
  std::optional<double> bad;
  messenger.executor().run(weights.size(), [&] {
    const std::size_t found = weights.find([](double weight) { return !(weight >= 0); });
    if (found < weights.size()) bad = weights[found];
  });
  bad = all_reduce(messenger, bad, [](auto lower, auto higher) { return lower ? lower : higher; });
  if (!bad) return;
  throw InputError(
      fmt::format("an edge weighs {}, and this program takes no negative or NaN weight", *bad));
}

void sum_out_weights(Messenger& messenger, Shard& shard, bool is_edge_cut) {
  LocalGraph& graph = shard.graph;
  Array<double>& sums = graph.out_weights;
  sums.resize(is_edge_cut ? graph.master_count : graph.ids.size());
  const Work work_per_row = 4 + 2 * graph.out.weights.size() / (sums.size() + 1);
  messenger.executor().for_ranges(
      sums.size(), weighed_rows_per_task, work_per_row, [&](std::size_t begin, std::size_t end) {
        std::vector<double> terms;
        for (std::size_t v = begin; v < end; ++v) {
          const auto add = [&](const Adjacency& side) {
            for (auto arc = side.offsets[v]; arc < side.offsets[v + 1]; ++arc)
              terms.push_back(side.weights[arc]);
          };
          terms.clear();
          add(graph.out);
          if (!graph.directed) add(graph.in);
          if (is_edge_cut) std::ranges::sort(terms);
          sums[v] = std::accumulate(terms.begin(), terms.end(), 0.0);
        }
      });
  if (is_edge_cut) return;
  AddedWeights column(sums);
  ReplicaExchange(messenger, shard.groups, Toward::masters, nullptr, &column).finish();
}

}  // namespace weft
