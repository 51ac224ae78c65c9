#include "steps/numbering.hpp"

#include <algorithm>

#include "weft/core/error.hpp"
#include "weft/core/radix_sort.hpp"

namespace weft {
namespace {

/// A table with so many entries for each key is cheaper than sorting.
constexpr std::uint64_t most_entries_per_key = 4;

std::uint32_t append_distinct(KeyNumbers& numbers, std::uint64_t key) {
  if (numbers.distinct.size() == UINT32_MAX) throw Error("a worker holds fewer than 2^32 keys");
  numbers.distinct.push_back(key);
  return static_cast<std::uint32_t>(numbers.distinct.size() - 1);
}

void number_by_table(std::span<const std::uint64_t> keys, std::uint64_t least, std::uint64_t span,
                     KeyNumbers& numbers) {
  Array<std::uint32_t> table(span + 1, 0);
  for (const std::uint64_t key : keys) table[key - least] = 1;
  for (std::uint64_t i = 0; i <= span; ++i) {
    if (table[i] != 0) table[i] = append_distinct(numbers, least + i);
  }
  for (std::size_t i = 0; i < keys.size(); ++i) numbers.places[i] = table[keys[i] - least];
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
  std::ranges::minmax_result<std::uint64_t> bounds{};
  executor.run(keys.size() / 2, [&] { bounds = std::ranges::minmax(keys); });
  const std::uint64_t span = bounds.max - bounds.min;
  if (span < most_entries_per_key * keys.size()) {
    executor.run(3 * keys.size() + span, [&] { number_by_table(keys, bounds.min, span, numbers); });
  } else {
    executor.run(20 * keys.size(), [&] { number_by_sorting(keys, numbers); });
  }
  return numbers;
}

}  // namespace weft
