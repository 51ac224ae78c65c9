// Delta-stepping for road maps, whose buckets are too small for threads and whose front touches a
// page of memory for each vertex.
//
// Local ids are cut into stripes, and the search advances by windows of distance. In a pass, each
// stripe runs through the whole window by itself, in a task of its own, so its part of the front
// stays in cache. Offers to other stripes wait for the end of the pass. Passes repeat until those
// improve nothing within the window. No step depends on the order of the tasks.
#include "paths/striped_search.hpp"

#include <cmath>

#include "paths/step_distances.hpp"

namespace weft::algorithms {
namespace {

constexpr unsigned least_stripe_bits = 12;
constexpr std::uint32_t least_stripes = 4;
constexpr double most_crossing_share = 1.0 / 192;
// A deeper window takes fewer passes, and repeats more work beside the borders.
constexpr std::size_t least_window_buckets = 8;
constexpr std::size_t most_window_buckets = 1024;
constexpr std::uint64_t usual_visits_of_a_stripe = 8192;
constexpr std::uint64_t work_per_visit = 14;

struct Window {
  double base;
  double per_width;
  std::size_t buckets;

  double place_of(double distance) const { return (distance - base) * per_width; }
  bool holds(double distance) const { return place_of(distance) < static_cast<double>(buckets); }
};

struct alignas(128) Stripe {
  OfferHeap waiting;
  std::vector<Offer> leaving;
  std::vector<Offer> round;
  /// The vertices that it has relaxed in this window.
  std::uint64_t visits = 0;
  /// They are empty between passes.
  std::vector<std::vector<Offer>> buckets;
};

template <class Distances>
class StripedSearch {
 public:
  StripedSearch(const Distances& shard, double width, unsigned bits)
      : shard_(shard),
        bits_(bits),
        window_{0, 1 / width, least_window_buckets},
        stripes_((shard.size() >> bits) + 1) {}

  void run() {
    shard_.run(1, work_per_visit * shard_.active_count(), [&](std::size_t) {
      shard_.for_each_active([&](LocalId v) { stripe_of(v).waiting.push({shard_.value(v), v}); });
      open_window();
    });
    while (!due_.empty()) {
      shard_.run(due_.size(), work_, [&](std::size_t i) { pass(due_[i]); });
      shard_.run(1, stripes_.size(), [&](std::size_t) { cross_borders(); });
    }
  }

 private:
  Stripe& stripe_of(LocalId vertex) { return stripes_[raw(vertex) >> bits_]; }

  void pass(std::uint32_t index) {
    Stripe& stripe = stripes_[index];
    const Window window = window_;
    stripe.buckets.resize(std::max(stripe.buckets.size(), window.buckets));
    const auto file = [&](Offer offer) {
      if (!window.holds(offer.distance)) return stripe.waiting.push(offer);
      stripe.buckets[static_cast<std::uint32_t>(window.place_of(offer.distance))].push_back(offer);
    };
    while (window.holds(stripe.waiting.nearest(shard_))) file(stripe.waiting.pop());
    std::uint64_t visits = 0;
    for (std::vector<Offer>& bucket : stripe.buckets) {
      while (!bucket.empty()) {
        std::vector<Offer>& round = stripe.round;
        round.clear();
        round.swap(bucket);
        for (const Offer offer : round) fetch_row(shard_, offer.vertex);
        for (const Offer from : round) {
          if (!is_fresh(shard_, from)) continue;
          ++visits;
          for_each_offer(shard_, from, [&, bits = bits_](Offer offer) {
            if (raw(offer.vertex) >> bits != index) return stripe.leaving.push_back(offer);
            if (improve(shard_, offer)) file(offer);
          });
        }
      }
    }
    stripe.visits += visits;
  }

  void cross_borders() {
    std::uint64_t crossed = 0;
    for (const std::uint32_t index : due_) {
      for (const Offer offer : stripes_[index].leaving) {
        if (!improve(shard_, offer)) continue;
        stripe_of(offer.vertex).waiting.push(offer);
        ++crossed;
      }
      stripes_[index].leaving.clear();
    }
    list_due();
    work_ = work_per_visit * crossed;
    if (due_.empty()) open_window();
  }

  void list_due() {
    due_.clear();
    for (std::uint32_t index = 0; index < stripes_.size(); ++index) {
      if (window_.holds(stripes_[index].waiting.nearest(shard_))) due_.push_back(index);
    }
  }

  /// Work is stated ahead, so each window counts as much as the last.
  void open_window() {
    std::uint64_t busy = 0;
    std::uint64_t visits = 0;
    window_.base = std::numeric_limits<double>::infinity();
    for (Stripe& stripe : stripes_) {
      window_.base = std::min(window_.base, stripe.waiting.nearest(shard_));
      busy += stripe.visits > 0 ? 1 : 0;
      visits += std::exchange(stripe.visits, 0);
    }
    work_ = work_per_visit * (visits + 1);
    const std::size_t step = window_.buckets / 4;
    window_.buckets = std::clamp(
        visits < busy * usual_visits_of_a_stripe ? window_.buckets + step : window_.buckets - step,
        least_window_buckets, most_window_buckets);
    if (std::isfinite(window_.base)) list_due();
  }

  const Distances& shard_;
  unsigned bits_;
  Window window_;
  std::vector<Stripe> stripes_;
  /// The stripes of the next pass, and their work.
  std::vector<std::uint32_t> due_;
  std::uint64_t work_ = 0;
};

}  // namespace

template <class Distances>
std::optional<unsigned> choose_stripes(const Distances& shard) {
  constexpr std::uint32_t samples = 1024;
  constexpr std::size_t most_arcs_of_a_sample = 64;
  if (shard.size() < least_stripes << least_stripe_bits) return std::nullopt;
  std::vector<double> lengths;
  for (std::uint64_t v = 0; v < shard.size(); v += shard.size() / samples) {
    const std::span<const LocalId> row = shard.targets(LocalId{static_cast<std::uint32_t>(v)});
    for (const LocalId other : row.first(std::min(row.size(), most_arcs_of_a_sample)))
      lengths.push_back(std::abs(raw(other) - static_cast<double>(v)));
  }
  for (unsigned bits = least_stripe_bits; shard.size() >> bits >= least_stripes; ++bits) {
    double crossing = 0;
    for (const double length : lengths) crossing += std::min(1.0, length / (1U << bits));
    if (crossing < most_crossing_share * static_cast<double>(lengths.size())) return bits;
  }
  return std::nullopt;
}

template <class Distances>
void search_by_stripes(const Distances& shard, double width, unsigned stripe_bits) {
  StripedSearch(shard, width, stripe_bits).run();
}

template std::optional<unsigned> choose_stripes(const ShardValues<double>&);
template std::optional<unsigned> choose_stripes(const StepDistances&);
template void search_by_stripes(const ShardValues<double>&, double, unsigned);
template void search_by_stripes(const StepDistances&, double, unsigned);

}  // namespace weft::algorithms
