// Splits ratings where they lie. Each pair of user and item has a key, and the highest keys are
// held out. A key is a hash of the pair, after its first time if the split goes by time. So the
// repeats of a pair stay together, and workers need to share only counts to agree on the cutoff.
#include "recommenders/hold_out.hpp"

#include <cmath>

namespace weft::algorithms {
namespace {

/// Some are always left to train on.
std::uint64_t count_to_hold(double share, std::uint64_t pairs) {
  const auto count = static_cast<std::uint64_t>(std::round(share * static_cast<double>(pairs)));
  return std::min(count, std::max<std::uint64_t>(pairs, 1) - 1);
}

/// In the order of the times.
std::uint64_t bits_of_time(double weight) {
  const auto bits = std::bit_cast<std::uint32_t>(TimedRating::in(weight).time);
  return bits >> 31 == 0 ? bits | 0x8000'0000 : ~bits;
}

class Splitter {
 public:
  Splitter(const Worker& worker, const GraphPart& whole, const Testing& testing)
      : worker_(worker),
        whole_(whole),
        testing_(testing),
        seed_(worker.random("hold-out").next()) {}

  SplitRatings split(bool keeps_times) const {
    const bool is_by_user = testing_.split == Split::latest_per_user;
    const bool drops_times = whole_.has_times() && !keeps_times;
    std::uint64_t highest_kept = is_by_user ? 0 : cutoff_of_all();
    SplitRatings parts;
    for_each_user([&](const EdgeBlock& block, LocalId user, const Keys& keys) {
      if (is_by_user) highest_kept = cutoff_of(keys);
      const std::span<const LocalId> items = block.targets(user);
      const RowWeights weights = block.weights(user);
      TestUser held{whole_.id(user)};
      for (std::size_t i = 0, pair = 0; i < items.size(); ++i) {
        if (i > 0 && items[i] != items[i - 1]) ++pair;
        const double weight = drops_times ? TimedRating::in(weights[i]).rating : weights[i];
        if (keys[pair] > highest_kept) {
          held.rows.push_back({whole_.id(items[i]), weight});
          continue;
        }
        parts.training.ends.insert(parts.training.ends.end(), {held.id, whole_.id(items[i])});
        parts.training.weights.push_back(weight);
      }
      if (!held.rows.empty()) parts.held_out.push_back(std::move(held));
    });
    parts.is_empty = worker_.all_reduce(parts.held_out.empty(), std::logical_and());
    return parts;
  }

 private:
  using Keys = std::vector<std::uint64_t>;

  /// Blocks. Gives each user with a key for each of its items.
  void for_each_user(FunctionRef<void(const EdgeBlock&, LocalId, const Keys&)> visit) const {
    whole_.for_each_block([&](const EdgeBlock& block) {
      worker_.executor().run(20 * block.edges(), [&] {
        for (std::uint32_t v = block.begin(); v < block.end(); ++v) {
          const LocalId user{v};
          if (!block.targets(user).empty()) visit(block, user, keys_of(block, user));
        }
      });
    });
  }

  Keys keys_of(const EdgeBlock& block, LocalId user) const {
    const std::span<const LocalId> items = block.targets(user);
    const RowWeights weights = block.weights(user);
    Keys keys;
    for (std::size_t i = 0; i < items.size(); ++i) {
      std::uint64_t key = mix(mix(seed_ + whole_.id(user)) + whole_.id(items[i]));
      if (testing_.split != Split::random) key = bits_of_time(weights[i]) << 32 | key >> 32;
      if (i == 0 || items[i] != items[i - 1]) keys.push_back(key);
      keys.back() = std::min(keys.back(), key);
    }
    return keys;
  }

  /// The highest key that is kept.
  std::uint64_t cutoff_of(Keys keys) const {
    const std::size_t kept = keys.size() - count_to_hold(testing_.hold_out, keys.size());
    std::ranges::nth_element(keys, keys.begin() + static_cast<std::ptrdiff_t>(kept - 1));
    return keys[kept - 1];
  }

  /// Collective; blocks. The same over all workers, found a byte at a time.
  std::uint64_t cutoff_of_all() const {
    using Counts = std::array<std::uint64_t, 256>;
    Keys keys;
    for_each_user([&](const EdgeBlock&, LocalId, const Keys& own) {
      keys.insert(keys.end(), own.begin(), own.end());
    });
    const std::uint64_t pairs = worker_.all_reduce(std::uint64_t{keys.size()}, std::plus());
    std::uint64_t above = count_to_hold(testing_.hold_out, pairs);
    std::uint64_t cutoff = 0;
    for (int shift = 56; shift >= 0; shift -= 8) {
      Counts counts{};
      worker_.executor().run(2 * keys.size(), [&] {
        std::erase_if(keys, [&](std::uint64_t key) { return (key ^ cutoff) >> shift > 255; });
        for (const std::uint64_t key : keys) ++counts[key >> shift & 255];
      });
      counts = worker_.all_reduce(counts, [](Counts sum, const Counts& more) {
        std::ranges::transform(sum, more, sum.begin(), std::plus());
        return sum;
      });
      std::uint64_t byte = 255;
      for (; byte > 0 && counts[byte] <= above; --byte) above -= counts[byte];
      cutoff |= byte << shift;
    }
    return cutoff;
  }

  const Worker& worker_;
  const GraphPart& whole_;
  const Testing& testing_;
  std::uint64_t seed_;
};

}  // namespace

SplitRatings split_ratings(const Worker& worker, const GraphPart& whole, const Testing& testing,
                           bool keeps_times) {
  if (testing.split != Split::random && !whole.has_times()) {
    throw InputError(
        "--split needs times, and the input has none; name them in --columns "
        "USER,ITEM,RATING,TIME");
  }
  return Splitter(worker, whole, testing).split(keeps_times);
}

}  // namespace weft::algorithms
