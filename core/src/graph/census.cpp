#include "graph/census.hpp"

#include <algorithm>
#include <limits>

#include "weft/core/numbering.hpp"
#include "weft/core/radix_sort.hpp"
#include "weft/core/random.hpp"

namespace weft {
namespace {

constexpr std::uint32_t most_ends = std::numeric_limits<std::uint32_t>::max();
constexpr std::size_t edges_fetched_ahead = 16;

/// One more than the largest id, or the most that there is if some id exceeds 32 bits.
std::uint64_t id_bound(Executor& executor, const EdgeList& edges) {
  std::vector<std::uint64_t> bounds(edges.size() + 1);
  executor.parallel_for(
      edges.size(), [&](std::size_t i) { return Work{edges[i].size()}; },
      [&](std::size_t i) {
        std::uint32_t largest = 0;
        for (const EdgeEnds ends : edges[i].low)
          largest = std::max({largest, ends.source, ends.target});
        bounds[i] = edges[i].high.empty() ? largest + std::uint64_t{1} : UINT64_MAX;
      });
  return std::ranges::max(bounds);
}

/// Rewrites the edges with dense numbers, and returns the id of each number.
Array<std::uint64_t> number_densely(Executor& executor, EdgeList& edges) {
  constexpr std::size_t batch_edges = 4096;
  Array<std::uint64_t> ids;
  Numbering numbering;
  Array<std::uint64_t> batch;
  for (EdgeChunk& chunk : edges) {
    executor.run(chunk.size() * 20, [&] {
      for (std::size_t first = 0; first < chunk.size(); first += batch_edges) {
        const auto id = [&](std::size_t end) {
          return end % 2 == 0 ? chunk.source(first + end / 2) : chunk.target(first + end / 2);
        };
        batch.resize(2 * std::min(batch_edges, chunk.size() - first));
        for (std::size_t end = 0; end < batch.size(); ++end) batch[end] = mix(id(end));
        // The hash is a bijection, so equal hashes are equal ids.
        numbering.replace_hashes(
            batch, [](std::size_t, std::uint32_t) { return true; },
            [&](std::size_t end) { ids.push_back(id(end)); });
        for (std::size_t i = 0; i < batch.size() / 2; ++i) {
          chunk.set(first + i, batch[2 * i], batch[2 * i + 1]);
        }
      }
      release(chunk.high);
    });
  }
  return ids;
}

/// Tables of counts by number, whose sum is the whole count.
std::vector<Array<std::uint32_t>> count_ends(Executor& executor, const EdgeList& edges,
                                             std::size_t bound) {
  const std::uint64_t ends = 2 * count_edges(edges);
  // A table per thread, while they stay small beside the edges.
  const std::size_t parts = std::clamp<std::size_t>(
      std::min<std::uint64_t>(ends / (4 * bound + 1), edges.size()), 1, executor.threads());
  std::vector<Array<std::uint32_t>> tables(parts);
  executor.parallel_for(
      parts, [&](std::size_t) { return 2 * ends / parts + bound; },
      [&](std::size_t part) {
        tables[part].assign(bound, 0);
        std::uint32_t* const counts = tables[part].data();
        for (std::size_t chunk = part; chunk < edges.size(); chunk += parts) {
          const std::span<const EdgeEnds> low = edges[chunk].low;
          for (std::size_t i = 0; i < low.size(); ++i) {
            const EdgeEnds soon = low[std::min(i + edges_fetched_ahead, low.size() - 1)];
            const auto [source, target] = low[i];
            __builtin_prefetch(counts + soon.source);
            __builtin_prefetch(counts + soon.target);
            counts[source] += counts[source] != most_ends ? 1 : 0;
            counts[target] += counts[target] != most_ends ? 1 : 0;
          }
        }
      });
  return tables;
}

void add_lone(Census& census, const Array<std::uint64_t>& lone) {
  check_replica_count(census.number_bound + lone.size());
  Array<SeenVertex>& vertices = census.vertices;
  const auto with_edges = std::ssize(vertices);
  for (const std::uint64_t id : lone)
    vertices.push_back({GlobalId{id}, static_cast<std::uint32_t>(census.number_bound++), 0});
  std::ranges::inplace_merge(vertices, vertices.begin() + with_edges, {}, &SeenVertex::id);
}

}  // namespace

Census take_census(Executor& executor, EdgeList& edges, const Array<std::uint64_t>& lone) {
  Census census;
  census.number_bound = id_bound(executor, edges);
  Array<std::uint64_t> ids;
  if (census.number_bound > std::min(4 * count_edges(edges) + 1024, max_replicas_per_worker)) {
    ids = number_densely(executor, edges);
    census.number_bound = ids.size();
  }
  const auto tables = count_ends(executor, edges, census.number_bound);
  executor.run(census.number_bound * (tables.size() + 4) + ids.size() * 30, [&] {
    census.vertices.reserve(census.number_bound);
    for (std::uint32_t number = 0; number < census.number_bound; ++number) {
      std::uint64_t ends = 0;
      for (const Array<std::uint32_t>& counts : tables) ends += counts[number];
      if (ends == 0) continue;
      census.vertices.push_back(
          {GlobalId{ids.empty() ? number : ids[number]}, number,
           static_cast<std::uint32_t>(std::min<std::uint64_t>(ends, most_ends))});
    }
    if (!ids.empty())
      radix_sort(census.vertices, [](const SeenVertex& seen) { return raw(seen.id); });
  });
  if (!lone.empty())
    executor.run(4 * (census.vertices.size() + lone.size()), [&] { add_lone(census, lone); });
  return census;
}

}  // namespace weft
