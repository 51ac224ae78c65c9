#include "cuts/range_cut.hpp"

#include <functional>

#include "graph/split_sorted.hpp"
#include "weft/core/random.hpp"

namespace weft {
namespace {

constexpr std::uint64_t samples_per_part = 1024;

}  // namespace

RangeCut::RangeCut(Messenger& messenger, const EdgeList& edges, std::uint32_t parts) {
  const std::uint64_t own = count_edges(edges);
  const std::uint64_t stride =
      all_reduce(messenger, own, std::plus()) / (samples_per_part * parts) + 1;
  std::vector<std::uint64_t> lows;
  std::vector<std::pair<std::uint64_t, std::uint64_t>> sample;
  messenger.executor().run(40 * own / stride, [&] {
    for (const EdgeChunk& chunk : edges) {
      for (std::size_t first = 0; first < chunk.size(); first += stride) {
        // At a fixed stride, a mesh could show the edges along one axis alone.
        const std::size_t i = first + scale_down(mix(sample.size() + 1), stride);
        if (i >= chunk.size()) continue;
        sample.emplace_back(chunk.source(i), chunk.target(i));
        lows.push_back(std::min(chunk.source(i), chunk.target(i)));
      }
    }
    std::ranges::sort(lows);
  });
  splitters_ = find_splitters(messenger, lows, std::less(), parts);
  check(splitters_.size() < parts && std::ranges::is_sorted(splitters_),
        "splitters are few and in order");
  sampled_ = sample.size();
  for (const auto& [source, target] : sample) {
    // A splitter that is the end of many edges would tip the balance, so those count as well.
    const bool is_on_border = std::ranges::binary_search(splitters_, std::min(source, target));
    crossing_ += is_on_border || part_of(source, source) != part_of(target, target) ? 1 : 0;
  }
}

bool RangeCut::suits_graph(Messenger& messenger) const {
  const auto margin = static_cast<std::int64_t>(sampled_ - 10 * crossing_);
  return all_reduce(messenger, margin, std::plus()) > 0;
}

}  // namespace weft
