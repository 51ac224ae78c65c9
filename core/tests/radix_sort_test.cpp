#include "weft/core/radix_sort.hpp"

#include <doctest/doctest.h>

#include <utility>

#include "weft/core/random.hpp"

namespace weft {
namespace {

TEST_CASE("the radix sort agrees with a stable sort, whichever bits vary") {
  using Item = std::pair<std::uint64_t, std::size_t>;
  const auto key = [](const Item& item) { return item.first; };
  RandomStream random(1);
  for (const std::uint64_t mask : {0x0UL, 0x7UL, 0xff0000UL, 0x8000000000000001UL, ~0x0UL}) {
    for (const std::size_t size : {0U, 150U, 1000U, 9000U}) {
      Array<Item> items;
      for (std::size_t i = 0; i < size; ++i) items.emplace_back((random.next() & mask) | 0x100, i);
      Array<Item> expected = items;
      std::ranges::sort(expected);
      radix_sort(items, key);
      CHECK((items == expected));
    }
  }
}

}  // namespace
}  // namespace weft
