#include "graph/id_list.hpp"

#include <algorithm>
#include <bit>
#include <iterator>

#include "weft/core/radix_sort.hpp"

namespace weft {

void sort_distinct(Array<std::uint64_t>& ids) {
  radix_sort(ids, [](std::uint64_t id) { return id; });
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
}

void IdList::add(std::uint64_t id) {
  if (id < dense_bound_) {
    if (id / 64 >= bits_.size()) bits_.resize(id / 64 + 1, 0);
    bits_[id / 64] |= std::uint64_t{1} << id % 64;
    return;
  }
  waiting_.push_back(id);
  if (waiting_.size() >= std::max<std::size_t>(65536, sorted_.size() / 2)) merge_waiting();
}

void IdList::add(const EdgeChunk& chunk) {
  for (std::size_t i = 0; i < chunk.size(); ++i) {
    add(chunk.source(i));
    add(chunk.target(i));
  }
}

void IdList::merge_waiting() {
  sort_distinct(waiting_);
  Array<std::uint64_t> merged;
  merged.reserve(sorted_.size() + waiting_.size());
  std::ranges::set_union(sorted_, waiting_, std::back_inserter(merged));
  sorted_ = std::move(merged);
  waiting_.clear();
}

Array<std::uint64_t> IdList::finish() && {
  merge_waiting();
  release(waiting_);
  std::size_t count = sorted_.size();
  for (const std::uint64_t word : bits_) count += std::popcount(word);
  Array<std::uint64_t> ids;
  ids.reserve(count);
  for (std::uint64_t word = 0; word < bits_.size(); ++word) {
    for (std::uint64_t rest = bits_[word]; rest != 0; rest &= rest - 1)
      ids.push_back(64 * word + std::countr_zero(rest));
  }
  ids.insert(ids.end(), sorted_.begin(), sorted_.end());
  release(bits_);
  release(sorted_);
  return ids;
}

}  // namespace weft
