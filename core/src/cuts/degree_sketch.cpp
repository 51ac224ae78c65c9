#include "cuts/degree_sketch.hpp"

#include <algorithm>
#include <bit>

#include "weft/core/check.hpp"
#include "weft/core/collectives.hpp"

namespace weft {
namespace {

using Counters = Array<std::uint16_t>;

constexpr std::uint64_t most_counters = std::uint64_t{1} << 21;
// Past this many edges a counter, a sample of the edges says as much as all of them.
constexpr std::uint64_t edges_per_counter = 4;

std::uint16_t saturated(unsigned count) {
  return static_cast<std::uint16_t>(std::min(count, 0xffffU));
}

Counters add_counts(Counters sum, const Counters& more) {
  check(sum.size() == more.size(), "workers agree on the size of the sketch");
  for (std::size_t i = 0; i < sum.size(); ++i) sum[i] = saturated(sum[i] + more[i]);
  return sum;
}

/// Eight grades for each doubling.
std::uint8_t grade_of(unsigned count) {
  const auto width = static_cast<unsigned>(std::bit_width(count));
  return static_cast<std::uint8_t>(8 * width + (16 * count >> width & 7));
}

}  // namespace

DegreeSketch::DegreeSketch(Messenger& messenger, const EdgeList& edges, std::uint64_t salt) {
  const std::uint64_t own = count_edges(edges);
  const std::uint64_t total = all_reduce(messenger, own, std::plus());
  const std::uint64_t size = std::bit_ceil(std::min(total / messenger.workers(), most_counters));
  const std::uint64_t stride = std::max<std::uint64_t>(1, total / (size * edges_per_counter));

  Counters counts;
  messenger.executor().run(size + 8 * own / stride, [&] {
    counts.assign(size, 0);
    for (const EdgeChunk& chunk : edges) {
      for (std::size_t i = 0; i < chunk.size(); i += stride) {
        for (const std::uint64_t id : {chunk.source(i), chunk.target(i)}) {
          std::uint16_t& count = counts[mix(id + salt) & (size - 1)];
          count = saturated(count + 1U);
        }
      }
    }
  });
  counts = all_reduce(messenger, counts, add_counts);
  grades_.resize(size);
  messenger.executor().run(size,
                           [&] { std::ranges::transform(counts, grades_.begin(), grade_of); });
}

}  // namespace weft
