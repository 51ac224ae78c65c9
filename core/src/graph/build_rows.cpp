// A sort in two levels, which needs little more memory than the edges and the rows. Each chunk is
// relabelled and ordered by bucket, a bucket being consecutive rows whose edges fit in cache.
// Then each bucket collects its slice of every chunk, and sorts and merges it.
#include "graph/build_rows.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "weft/core/radix_sort.hpp"

namespace weft {
namespace {

constexpr std::uint32_t rows_per_strip = 16;
constexpr std::uint64_t least_ends_per_bucket = 65536;
constexpr std::uint64_t most_buckets = 2048;

/// Buckets are made of strips of rows, so that the table from row to bucket stays in cache.
struct Buckets {
  explicit Buckets(const Array<std::uint32_t>& ends) {
    const std::uint64_t total = std::accumulate(ends.begin(), ends.end(), std::uint64_t{0});
    const std::uint64_t wanted = std::max(least_ends_per_bucket, total / most_buckets);
    std::uint64_t filled = wanted;
    for (std::uint32_t row = 0; row < ends.size(); filled += ends[row++]) {
      if (row % rows_per_strip != 0) continue;
      if (filled >= wanted) first_rows.push_back(row);
      if (filled >= wanted) filled = 0;
      of_strip.push_back(static_cast<std::uint16_t>(first_rows.size() - 1));
    }
    first_rows.push_back(static_cast<std::uint32_t>(ends.size()));
  }

  std::size_t size() const { return first_rows.size() - 1; }
  std::size_t of(EdgeEnds edge) const { return of_strip[edge.target / rows_per_strip]; }

  std::vector<std::uint32_t> first_rows;
  std::vector<std::uint16_t> of_strip;
};

/// Where each bucket's edges start in a chunk, and where the last one's end.
using Slices = std::vector<std::size_t>;

Slices order_by_bucket(EdgeChunk& chunk, const Placement& placement, const Buckets& buckets,
                       bool directed) {
  const LocalId* const local_ids = placement.local_ids.data();
  for (EdgeEnds& edge : chunk.low) {
    const std::uint32_t source = raw(local_ids[edge.source]);
    const std::uint32_t target = raw(local_ids[edge.target]);
    edge = directed ? EdgeEnds{source, target}
                    : EdgeEnds{std::min(source, target), std::max(source, target)};
  }
  Slices slices(buckets.size() + 1);
  const auto bucket_of = [&](std::size_t i) { return buckets.of(chunk.low[i]); };
  in_stages(0, chunk.size(), bucket_of,
            [&](std::size_t, std::size_t bucket) { ++slices[bucket + 1]; });
  std::partial_sum(slices.begin(), slices.end(), slices.begin());

  EdgeChunk ordered;
  ordered.resize(chunk.size(), false, chunk.weights.form());
  Slices next = slices;
  in_stages(
      0, chunk.size(), bucket_of, [&](std::size_t bucket) { return next[bucket]++; },
      [&](std::size_t i, std::size_t place) {
        ordered.low[place] = chunk.low[i];
        if (!chunk.weights.empty()) ordered.weights.set(place, chunk.weights[i]);
      });
  chunk = std::move(ordered);
  return slices;
}

struct Arc {
  /// The row within the bucket, above the neighbour.
  std::uint64_t key;
};

struct WeightedArc {
  std::uint64_t key;
  double weight;
};

struct BucketCounts : EdgeCounts {
  std::uint64_t kept = 0;
};

class BucketSorter {
 public:
  BucketSorter(const EdgeList& edges, const std::vector<Slices>& slices, const Buckets& buckets,
               const LoadOptions& options, std::uint32_t masters, Adjacency& rows)
      : edges_(edges),
        slices_(slices),
        buckets_(buckets),
        options_(options),
        rows_(rows),
        counted_(is_edge_cut(options.cut) ? masters : UINT32_MAX),
        neighbor_bits_(static_cast<int>(std::bit_width(buckets.first_rows.back()))) {}

  /// Writes the bucket's `size` edges, less those dropped, from `start` on. Each row's length
  /// goes to the offset after its own.
  template <class Item>
  BucketCounts sort(std::size_t bucket, std::uint64_t start, std::size_t size) const {
    constexpr bool weighted = std::is_same_v<Item, WeightedArc>;
    Array<Item> arcs = collect<Item>(bucket, size);
    radix_sort(arcs, [](const Item& arc) { return arc.key; });

    BucketCounts counts;
    const std::uint64_t neighbor_mask = (std::uint64_t{1} << neighbor_bits_) - 1;
    const std::uint64_t first_row = buckets_.first_rows[bucket];
    std::uint64_t previous = UINT64_MAX;
    for (const Item& arc : arcs) {
      const std::uint64_t row = first_row + (arc.key >> neighbor_bits_);
      const auto neighbor = static_cast<std::uint32_t>(arc.key & neighbor_mask);
      const std::uint64_t place = start + counts.kept;
      const int ends = (row < counted_ ? 1 : 0) + (neighbor < counted_ ? 1 : 0);
      if (row == neighbor && !options_.keep_self_loops) {
        ++counts.loops;
      } else if (std::exchange(previous, arc.key) == arc.key && !options_.keep_duplicates) {
        counts.merged_ends += ends;
        if constexpr (weighted)
          rows_.weights.set(place - 1, std::min(rows_.weights[place - 1], arc.weight));
      } else {
        ++counts.kept;
        counts.kept_ends += ends;
        ++rows_.offsets[row + 1];
        rows_.neighbors[place] = LocalId{neighbor};
        if constexpr (weighted) rows_.weights.set(place, arc.weight);
      }
    }
    return counts;
  }

 private:
  template <class Item>
  Array<Item> collect(std::size_t bucket, std::size_t size) const {
    Array<Item> arcs(size);
    Item* arc = arcs.data();
    const std::uint32_t first_row = buckets_.first_rows[bucket];
    for (std::size_t chunk = 0; chunk < edges_.size(); ++chunk) {
      const std::size_t end = slices_[chunk][bucket + 1];
      for (std::size_t i = slices_[chunk][bucket]; i < end; ++i, ++arc) {
        const auto [source, target] = edges_[chunk].low[i];
        arc->key = std::uint64_t{target - first_row} << neighbor_bits_ | source;
        if constexpr (std::is_same_v<Item, WeightedArc>) arc->weight = edges_[chunk].weights[i];
      }
    }
    return arcs;
  }

  const EdgeList& edges_;
  const std::vector<Slices>& slices_;
  const Buckets& buckets_;
  const LoadOptions& options_;
  Adjacency& rows_;
  /// Edge ends below this local id count.
  std::uint32_t counted_;
  int neighbor_bits_;
};

/// Closes the gaps that dropped edges left at the end of each bucket.
template <class T>
void compact(Array<T>& column, const std::vector<std::uint64_t>& starts,
             const std::vector<BucketCounts>& counts) {
  if (column.empty()) return;
  std::size_t size = 0;
  for (std::size_t bucket = 0; bucket < counts.size(); size += counts[bucket++].kept) {
    if (size == starts[bucket]) continue;
    const T* const first = column.data() + starts[bucket];
    std::copy(first, first + counts[bucket].kept, column.data() + size);
  }
  column.resize(size);
  if (size < column.capacity() / 4 * 3) column.shrink_to_fit();
}

}  // namespace

SortedEdges build_rows(Executor& executor, EdgeList edges, const Placement& placement,
                       const LoadOptions& options) {
  const Buckets buckets(placement.ends);
  std::vector<Slices> slices(edges.size());
  executor.parallel_for(
      edges.size(), [&](std::size_t i) { return 8 * edges[i].size(); },
      [&](std::size_t i) {
        slices[i] = order_by_bucket(edges[i], placement, buckets, options.directed);
      });
  std::vector<std::uint64_t> starts(buckets.size() + 1);
  for (const Slices& chunk : slices) {
    for (std::size_t bucket = 0; bucket < starts.size(); ++bucket) starts[bucket] += chunk[bucket];
  }

  SortedEdges sorted;
  Adjacency& rows = sorted.rows;
  rows.offsets.assign(placement.ends.size() + 1, 0);
  rows.neighbors.resize(starts.back());
  rows.weights.resize(options.input.weights ? starts.back() : 0, form_of_weights(edges));
  const BucketSorter sorter(edges, slices, buckets, options, placement.masters, rows);
  const auto size = [&](std::size_t bucket) { return starts[bucket + 1] - starts[bucket]; };
  std::vector<BucketCounts> counts(buckets.size());
  executor.parallel_for(
      buckets.size(), [&](std::size_t bucket) { return 12 * size(bucket); },
      [&](std::size_t b) {
        counts[b] = options.input.weights ? sorter.sort<WeightedArc>(b, starts[b], size(b))
                                          : sorter.sort<Arc>(b, starts[b], size(b));
      });

  executor.run(starts.back() + rows.offsets.size(), [&] {
    release(edges);
    compact(rows.neighbors, starts, counts);
    compact(rows.weights.narrow, starts, counts);
    compact(rows.weights.wide, starts, counts);
    std::partial_sum(rows.offsets.begin(), rows.offsets.end(), rows.offsets.begin());
  });
  for (const BucketCounts& bucket : counts) sorted.counts += bucket;
  return sorted;
}

}  // namespace weft
