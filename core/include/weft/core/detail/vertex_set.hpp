#pragma once

#include <algorithm>
#include <atomic>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "weft/core/detail/array.hpp"
#include "weft/core/detail/ids.hpp"

namespace weft {

/// The local ids from `begin` up to, but without, `end`.
struct IdRange {
  std::uint32_t begin = 0;
  std::uint32_t end = 0;

  std::uint32_t size() const { return end - begin; }
};

/// A set of a shard's vertices, a bit each.
class VertexSet {
 public:
  static constexpr std::uint32_t word_bits = 64;

  explicit VertexSet(std::size_t vertices) : words_((vertices + word_bits - 1) / word_bits, 0) {}

  bool contains(LocalId vertex) const {
    return (words_[raw(vertex) / word_bits] & bit_of(vertex)) != 0;
  }

  /// Tasks may insert at the same time: the result does not depend on their order.
  void insert(LocalId vertex) {
    const std::atomic_ref word(words_[raw(vertex) / word_bits]);
    if ((word.load(std::memory_order_relaxed) & bit_of(vertex)) != 0) return;
    word.fetch_or(bit_of(vertex), std::memory_order_relaxed);
  }

  void clear() { std::ranges::fill(words_, 0); }
  void insert(IdRange range) {
    for_words(range, [&](std::size_t index, std::uint64_t mask) { words_[index] |= mask; });
  }
  void erase(IdRange range) {
    for_words(range, [&](std::size_t index, std::uint64_t mask) { words_[index] &= ~mask; });
  }

  std::uint32_t count(IdRange range) const {
    std::uint32_t members = 0;
    for_words(range, [&](std::size_t index, std::uint64_t mask) {
      const std::uint64_t bits = words_[index] & mask;
      if (bits != 0) members += bits == ~std::uint64_t{0} ? word_bits : std::popcount(bits);
    });
    return members;
  }

  /// Visits the members within `range` in ascending order.
  template <class Visit>
  void for_each(IdRange range, const Visit& visit) const {
    for_words(range, [&](std::size_t index, std::uint64_t mask) {
      for (std::uint64_t bits = words_[index] & mask; bits != 0; bits &= bits - 1) {
        visit(LocalId{static_cast<std::uint32_t>(index * word_bits + std::countr_zero(bits))});
      }
    });
  }

  /// The bits of vertices `64 * index` and up.
  std::uint64_t& word(std::size_t index) { return words_[index]; }
  std::uint64_t word(std::size_t index) const { return words_[index]; }

  /// Visits the index of each word that `range` touches, with the mask of its bits in the range.
  template <class Visit>
  static void for_words(IdRange range, const Visit& visit) {
    if (range.begin >= range.end) return;
    const std::size_t last = (range.end - 1) / word_bits;
    const std::uint64_t last_mask = ~std::uint64_t{0} >> (63 - (range.end - 1) % word_bits);
    std::uint64_t mask = ~std::uint64_t{0} << (range.begin % word_bits);
    for (std::size_t index = range.begin / word_bits; index <= last; ++index) {
      visit(index, index == last ? mask & last_mask : mask);
      mask = ~std::uint64_t{0};
    }
  }

 private:
  static std::uint64_t bit_of(LocalId vertex) {
    return std::uint64_t{1} << (raw(vertex) % word_bits);
  }

  Array<std::uint64_t> words_;
};

}  // namespace weft
