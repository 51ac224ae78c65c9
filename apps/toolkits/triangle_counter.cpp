// For each middle corner, it marks the vertices above that, and looks for marks in the lists of the
// vertices below. Lists run from the top, so the search of one ends at the middle corner itself.
#include "triangle_counter.hpp"

#include <algorithm>
#include <atomic>
#include <numeric>

namespace weft::toolkits {
namespace {

using Shard = TriangleCensus::Shard;

/// Threads take turns at blocks of this many middle corners, which are in order of degree.
constexpr std::uint32_t corners_per_block = 16;
constexpr std::size_t lists_fetched_ahead = 4;

class Counter {
 public:
  explicit Counter(const Shard& shard) : shard_(shard) {
    std::uint64_t entries = 0;
    shard.run(1, shard.size(), [&](std::size_t) {
      for (std::uint32_t v = 0; v < shard.size(); ++v) {
        starts_.push_back(entries);
        entries += list_of(v).size();
      }
    });
    shard.run(1, 8 * entries, [&](std::size_t) {
      number_lists(entries);
      list_pairs();
    });
  }

  void count() {
    const std::uint32_t lanes = shard_.threads();
    shard_.run(lanes, wedges_ / 2 + 8 * pairs_.size(), [&](std::size_t lane) {
      std::vector<Tally> tallies(vertices_);
      std::vector<std::uint64_t> links(shard_.size());
      for (std::uint64_t block = lane; block * corners_per_block < shard_.size(); block += lanes) {
        const std::uint64_t end =
            std::min<std::uint64_t>((block + 1) * corners_per_block, shard_.size());
        for (auto v = static_cast<std::uint32_t>(block * corners_per_block); v < end; ++v) {
          shard_.directed() ? count_at<true>(v, tallies, links)
                            : count_at<false>(v, tallies, links);
        }
      }
      for (std::uint32_t v = 0; v < shard_.size(); ++v) {
        if (links[v] == 0) continue;
        std::atomic_ref(shard_.sum(LocalId{v}).links)
            .fetch_add(links[v], std::memory_order_relaxed);
      }
    });
  }

 private:
  /// Of a marked vertex: in the two low bits, its edges to the middle corner, and above them its
  /// links so far. Of any other, those two bits are 0 and the rest means nothing.
  using Tally = std::uint64_t;
  static constexpr Tally mark_bits = 3;
  static constexpr Tally one_link = 4;

  /// A vertex below a middle corner, and where that corner stands in its list.
  struct Pair {
    std::uint32_t low;
    std::uint32_t place;
  };

  const std::vector<TriangleCensus::Above>& list_of(std::uint32_t v) const {
    return shard_.share(LocalId{v}).known.above;
  }

  /// Vertices without a replica here get the numbers past the replicas'.
  void number_lists(std::uint64_t entries) {
    NumberTable table = number_replicas(shard_);
    numbers_.reserve(entries);
    if (shard_.directed()) edges_.reserve(entries);
    pair_starts_.resize(shard_.size() + 2UL);
    for (std::uint32_t v = 0; v < shard_.size(); ++v) {
      for (const TriangleCensus::Above& entry : list_of(v)) {
        numbers_.push_back(table.number(entry.id));
        if (shard_.directed()) edges_.push_back(entry.directions == 3 ? 2 : 1);
        if (entry.worker == shard_.worker()) ++pair_starts_[numbers_.back() + 2UL];
      }
    }
    vertices_ = table.size();
  }

  void list_pairs() {
    std::partial_sum(pair_starts_.begin(), pair_starts_.end(), pair_starts_.begin());
    pairs_.resize(pair_starts_.back());
    for (std::uint32_t low = 0; low < shard_.size(); ++low) {
      const auto& list = list_of(low);
      for (std::uint32_t place = 0; place < list.size(); ++place) {
        if (list[place].worker != shard_.worker()) continue;
        pairs_[pair_starts_[numbers_[starts_[low] + place] + 1UL]++] = {low, place};
        wedges_ += place;
      }
    }
  }

  /// Each corner is credited with the edges between the other two.
  template <bool directed>
  void count_at(std::uint32_t middle, std::vector<Tally>& all_tallies,
                std::vector<std::uint64_t>& links) const {
    const std::span pairs(pairs_.data() + pair_starts_[middle],
                          pairs_.data() + pair_starts_[middle + 1]);
    TriangleCensus::Sum& sum = shard_.sum(LocalId{middle});
    sum.neighbors = pairs.size();
    const auto& tops = list_of(middle);
    if (pairs.empty() || tops.empty()) return;

    Tally* const tallies = all_tallies.data();
    const std::uint32_t* const numbers = numbers_.data();
    const auto edges_at = [&](std::uint64_t entry) -> Tally {
      return directed ? edges_[entry] : 1;
    };
    const std::uint64_t first = starts_[middle];
    for (std::uint64_t entry = first; entry < first + tops.size(); ++entry)
      tallies[numbers[entry]] = edges_at(entry);
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      if (i + lists_fetched_ahead < pairs.size())
        __builtin_prefetch(numbers + starts_[pairs[i + lists_fetched_ahead].low]);
      const std::uint64_t begin = starts_[pairs[i].low];
      const std::uint64_t end = begin + pairs[i].place;
      const Tally for_top = one_link * edges_at(end);
      std::uint64_t for_low = 0;
      std::uint64_t for_middle = 0;
      for (std::uint64_t entry = begin; entry < end; ++entry) {
        Tally& tally = tallies[numbers[entry]];
        const Tally mark = tally & mark_bits;
        tally += for_top;
        for_low += mark;
        if constexpr (directed) for_middle += (mark + 1) / 2 * edges_at(entry);
      }
      links[pairs[i].low] += for_low;
      links[middle] += directed ? for_middle : for_low;
    }
    for (std::size_t place = 0; place < tops.size(); ++place) {
      const std::uint32_t top = numbers[first + place];
      const std::uint64_t earned = std::exchange(tallies[top], 0) / one_link;
      if (top < shard_.size()) {
        links[top] += earned;
      } else if (earned > 0) {
        sum.debts.push_back({tops[place].id, earned, tops[place].worker});
      }
    }
  }

  const Shard& shard_;
  /// All lists, one after another: where each starts, and of each entry its number and, in a
  /// directed graph, its count of edges.
  std::vector<std::uint64_t> starts_;
  Array<std::uint32_t> numbers_;
  Array<std::uint8_t> edges_;
  std::uint32_t vertices_ = 0;
  /// The pairs that this worker works for, by middle corner.
  std::vector<std::uint64_t> pair_starts_;
  Array<Pair> pairs_;
  std::uint64_t wedges_ = 0;
};

}  // namespace

NumberTable number_replicas(const Shard& shard) {
  NumberTable table;
  table.reset(shard.size());
  for (std::uint32_t v = 0; v < shard.size(); ++v) table.number(shard.id(LocalId{v}));
  return table;
}

void count_triangles(const Shard& shard) { Counter(shard).count(); }

}  // namespace weft::toolkits
