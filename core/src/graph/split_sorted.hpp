// The first half of a distributed sample sort.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "weft/core/check.hpp"
#include "weft/core/collectives.hpp"

namespace weft {

/// The items from `begin` up to `end`, without a count. Empty if there are none.
template <class Items>
Bytes encode_slice(const Items& items, std::size_t begin, std::size_t end) {
  Writer writer;
  writer.put_each(std::span(items.data() + begin, end - begin));
  return std::move(writer).finish();
}

/// Collective; blocks. The values that cut all workers' items into `parts` ranges of about equal
/// size, ascending. There are none if there are no items.
template <class Items, class Less>
auto find_splitters(Messenger& messenger, const Items& sorted, const Less& less,
                    std::uint32_t parts) {
  using Item = typename Items::value_type;
  constexpr std::uint64_t samples_per_part = 32;
  const std::uint32_t workers = messenger.workers();
  const std::uint64_t total = all_reduce(messenger, std::uint64_t{sorted.size()}, std::plus());
  const std::uint64_t stride = std::max<std::uint64_t>(1, total / (samples_per_part * parts));

  std::vector<Item> samples;
  for (auto i = stride * raw(messenger.self()) / workers; i < sorted.size(); i += stride) {
    samples.push_back(sorted[i]);
  }
  std::vector<Bytes> outgoing(workers);
  outgoing[0] = encode_slice(samples, 0, samples.size());
  samples.clear();
  for (const Message& message : all_to_all(messenger, std::move(outgoing))) {
    for (Reader reader(message.body()); !reader.at_end();) reader.get(samples.emplace_back());
  }
  std::ranges::sort(samples, less);
  std::vector<Item> splitters;
  for (std::uint32_t part = 1; part < parts && !samples.empty(); ++part) {
    splitters.push_back(samples[samples.size() * part / parts]);
  }
  return all_gather(messenger, splitters);
}

/// Collective; blocks. Gives each worker a range of values, in worker order, such that the ranges
/// hold about equally many of all workers' items. The items of `sorted` that fall to worker `w`
/// run from entry `w` of the result up to entry `w + 1`.
template <class Items, class Less>
std::vector<std::size_t> split_sorted(Messenger& messenger, const Items& sorted, const Less& less) {
  const std::uint32_t workers = messenger.workers();
  std::vector<std::size_t> cuts{0};
  for (const auto& splitter : find_splitters(messenger, sorted, less, workers)) {
    cuts.push_back(std::lower_bound(sorted.begin(), sorted.end(), splitter, less) - sorted.begin());
  }
  check(cuts.size() <= workers && std::ranges::is_sorted(cuts), "splitters are few and in order");
  cuts.resize(workers + 1, sorted.size());
  return cuts;
}

}  // namespace weft
