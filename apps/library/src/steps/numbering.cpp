#include "steps/numbering.hpp"

#include <algorithm>
#include <atomic>
#include <numeric>
#include <vector>

#include "weft/core/error.hpp"
#include "weft/core/radix_sort.hpp"
#include "weft/core/stages.hpp"

namespace weft {
namespace {

/// A table with so many entries for each key is cheaper than sorting.
constexpr std::uint64_t most_entries_per_key = 4;
constexpr std::size_t keys_per_task = 1 << 16;
constexpr const char* too_many_keys = "a worker holds fewer than 2^32 keys";

std::uint32_t append_distinct(KeyNumbers& numbers, std::uint64_t key) {
  if (numbers.distinct.size() == UINT32_MAX) throw Error(too_many_keys);
  numbers.distinct.push_back(key);
  return static_cast<std::uint32_t>(numbers.distinct.size() - 1);
}

/// Blocks.
std::ranges::minmax_result<std::uint64_t> bounds_of(Executor& executor,
                                                    std::span<const std::uint64_t> keys) {
  std::vector<std::uint64_t> extremes(2 * ((keys.size() + keys_per_task - 1) / keys_per_task));
  executor.for_ranges(keys.size(), keys_per_task, 1, [&](std::size_t begin, std::size_t end) {
    std::uint64_t least = UINT64_MAX;
    std::uint64_t most = 0;
    for (const std::uint64_t key : keys.subspan(begin, end - begin)) {
      least = std::min(least, key);
      most = std::max(most, key);
    }
    extremes[2 * (begin / keys_per_task)] = least;
    extremes[2 * (begin / keys_per_task) + 1] = most;
  });
  return std::ranges::minmax(extremes);
}

/// Blocks. The table has an entry for each number from `least` to `least + span`.
void number_by_table(Executor& executor, std::span<const std::uint64_t> keys, std::uint64_t least,
                     std::uint64_t span, KeyNumbers& numbers) {
  Array<std::uint32_t> table(span + 1);
  std::uint32_t* const entries = table.data();
  executor.for_ranges(table.size(), keys_per_task, 1, [&](std::size_t begin, std::size_t end) {
    std::fill(entries + begin, entries + end, 0);
  });
  executor.for_ranges(keys.size(), keys_per_task, 1, [&](std::size_t begin, std::size_t end) {
    in_stages(
        begin, end, [=](std::size_t i) { return entries + (keys[i] - least); },
        [](std::size_t /*i*/, std::uint32_t* entry) {
          // Where keys are few, writing each time would pass cache lines between the threads.
          const std::atomic_ref is_used(*entry);
          if (is_used.load(std::memory_order_relaxed) == 0)
            is_used.store(1, std::memory_order_relaxed);
        });
  });
  executor.run(table.size(), [&] {
    const std::uint64_t count = std::accumulate(table.begin(), table.end(), std::uint64_t{0});
    if (count > UINT32_MAX) throw Error(too_many_keys);
    numbers.distinct.resize(count);
    std::uint64_t* const distinct = numbers.distinct.data();
    std::uint32_t place = 0;
    for (std::uint64_t i = 0; i <= span; ++i) {
      distinct[place] = least + i;  // The last entry is in use, so there is room.
      place += std::exchange(entries[i], place);
    }
  });
  executor.for_ranges(keys.size(), keys_per_task, 1, [&](std::size_t i, std::size_t end) {
    for (; i < end; ++i) numbers.places[i] = entries[keys[i] - least];
  });
}

void number_by_sorting(std::span<const std::uint64_t> keys, KeyNumbers& numbers) {
  struct Item {
    std::uint64_t key;
    std::size_t index;
  };
  Array<Item> items(keys.size());
  for (std::size_t i = 0; i < keys.size(); ++i) items[i] = {keys[i], i};
  radix_sort(items, [](const Item& item) { return item.key; });
  std::uint32_t place = 0;
  for (const auto& [key, index] : items) {
    if (numbers.distinct.empty() || numbers.distinct.back() != key)
      place = append_distinct(numbers, key);
    numbers.places[index] = place;
  }
}

}  // namespace

KeyNumbers number_keys(Executor& executor, std::span<const std::uint64_t> keys) {
  KeyNumbers numbers{{}, Array<std::uint32_t>(keys.size())};
  if (keys.empty()) return numbers;
  const auto bounds = bounds_of(executor, keys);
  const std::uint64_t span = bounds.max - bounds.min;
  if (span < most_entries_per_key * keys.size()) {
    number_by_table(executor, keys, bounds.min, span, numbers);
  } else {
    executor.run(20 * keys.size(), [&] { number_by_sorting(keys, numbers); });
  }
  return numbers;
}

}  // namespace weft
