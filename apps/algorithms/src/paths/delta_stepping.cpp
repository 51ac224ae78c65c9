// Meyer and Sanders's method: vertices wait in buckets by distance, and a round relaxes the edges
// of all in the lowest. Large rounds run in parallel, and small ones are fused into one task.
//
// A round offers the distances that its vertices had when it began. So the vertices of the next do
// not depend on the order of the tasks, and a recording of the run can be replayed.
#include "paths/delta_stepping.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <limits>
#include <vector>

#include "paths/distance_offers.hpp"
#include "paths/step_distances.hpp"
#include "paths/striped_search.hpp"
#include "weft/core/radix_sort.hpp"
#include "weft/core/stages.hpp"

namespace weft::algorithms {
namespace {

constexpr std::size_t window_buckets = 1024;
constexpr std::uint64_t least_work_of_a_parallel_round = 100'000;
constexpr std::uint64_t most_work_of_a_fused_task = 4'000'000;
constexpr std::uint64_t work_per_vertex = 8;
constexpr std::uint64_t work_per_arc = 2;
constexpr std::size_t vertices_per_claim = 128;
constexpr std::size_t offers_per_batch = 512;
constexpr std::size_t most_vertices_between_sorted = 512;
constexpr double grades_per_bucket = 4;
constexpr std::size_t rows_fetched_ahead = 6;

/// About the weight of a typical vertex's lightest edges, so that few vertices fall twice.
double choose_width(const auto& shard) {
  constexpr std::uint32_t samples = 256;
  constexpr double most_degree = 256;
  std::vector<double> weights;
  double arcs = 0;
  double squares = 0;
  for (std::uint64_t v = 0; v < shard.size(); v += shard.size() / samples + 1) {
    const LocalId vertex{static_cast<std::uint32_t>(v)};
    const auto degree = static_cast<double>(shard.targets(vertex).size());
    if (degree > 0 && shard.target_weights(vertex)[0] > 0)
      weights.push_back(shard.target_weights(vertex)[0]);
    arcs += degree;
    squares += degree * degree;
  }
  if (weights.empty()) return 1;
  std::ranges::sort(weights);
  const double width = weights[weights.size() / 2] / std::min(squares / arcs, most_degree);
  return std::clamp(width, std::numeric_limits<double>::min(), std::numeric_limits<double>::max());
}

/// One task's vertices in waiting: those near `base` in buckets, and the others in a heap.
struct alignas(128) Lane {
  std::vector<std::vector<Offer>> buckets;
  OfferHeap far;
};

template <class Distances>
class Search {
 public:
  Search(const Distances& shard, double width)
      : shard_(shard), per_width_(1 / width), lanes_(shard.threads()) {}

  void run() {
    std::uint64_t budget = work_per_vertex * shard_.active_count();
    shard_.run(1, budget, [&](std::size_t) {
      shard_.for_each_active([&](LocalId v) { base_ = std::min(base_, shard_.value(v)); });
      shard_.for_each_active([&](LocalId v) { file(lanes_[0], {shard_.value(v), v}); });
      choose_round();
    });
    while (!round_.empty()) {
      if (work_ >= least_work_of_a_parallel_round) {
        relax_in_parallel();
        continue;
      }
      // Work is stated ahead, so each task is twice as long as the last.
      budget = std::max(work_, std::min(2 * budget, most_work_of_a_fused_task));
      shard_.run(1, budget, [&](std::size_t) { relax_fused(budget); });
    }
  }

 private:
  void relax_in_parallel() {
    if (grades_.empty()) {
      grades_.assign(shard_.size(), UINT8_MAX);
      grade_base_ = base_ + static_cast<double>(bucket_) / per_width_;
    }
    std::atomic<std::size_t> claimed = 0;
    // A claim orders nothing else, which also lets the thread sanitizer see between the lanes.
    const auto claim = [&] {
      return claimed.fetch_add(vertices_per_claim, std::memory_order_relaxed);
    };
    shard_.run(lanes_.size(), work_, [&](std::size_t lane) {
      for (std::size_t first = claim(); first < round_.size(); first = claim())
        relax_shared(lanes_[lane], first, std::min(first + vertices_per_claim, round_.size()));
    });
    shard_.run(1, work_per_vertex * round_.size(), [&](std::size_t) { choose_round(); });
  }

  void relax_fused(std::uint64_t budget) {
    std::uint64_t spent = 0;
    do {
      spent += work_;
      relax_alone(lanes_[0]);
      choose_round();
    } while (!round_.empty() && spent < budget && work_ < least_work_of_a_parallel_round);
  }

  void fetch_row_after(std::size_t i) const {
    fetch_row(shard_, round_[std::min(i + rows_fetched_ahead, round_.size() - 1)].vertex);
  }

  void relax_alone(Lane& lane) {
    for (std::size_t i = 0; i < round_.size(); ++i) {
      fetch_row_after(i);
      for_each_offer(shard_, round_[i], [&](Offer offer) {
        if (improve(shard_, offer)) file(lane, offer);
      });
    }
  }

  /// Offers are weighed in batches, so that their cache misses overlap.
  void relax_shared(Lane& lane, std::size_t first, std::size_t end) {
    std::array<Offer, offers_per_batch> batch;
    std::size_t size = 0;
    const auto grade_of = [base = grade_base_,
                           scale = per_width_ * grades_per_bucket](double distance) {
      return static_cast<std::uint8_t>(
          std::max(0.0, std::min<double>(UINT8_MAX, (distance - base) * scale)));
    };
    std::uint8_t* const grades = grades_.data();
    const auto weigh = [&] {
      std::array<bool, offers_per_batch> passes;
      for (std::size_t i = 0; i < size; ++i) {
        passes[i] = grade_of(batch[i].distance) <=
                    std::atomic_ref(grades[raw(batch[i].vertex)]).load(std::memory_order_relaxed);
      }
      std::size_t passed = 0;
      for (std::size_t i = 0; i < size; ++i) {
        if (!passes[i]) continue;
        prefetch(&shard_.value(batch[i].vertex));
        batch[passed++] = batch[i];
      }
      size = 0;
      for (const Offer offer : std::span(batch).first(passed)) {
        const double known = lower(shard_.value(offer.vertex), offer.distance);
        std::atomic_ref(grades[raw(offer.vertex)])
            .store(grade_of(std::min(known, offer.distance)), std::memory_order_relaxed);
        if (known <= offer.distance) continue;
        shard_.changed(offer.vertex);
        file(lane, offer);
      }
    };
    for (std::size_t i = first; i < end; ++i) {
      fetch_row_after(i);
      for_each_offer(shard_, round_[i], [&](Offer offer) {
        prefetch(&grades[raw(offer.vertex)]);
        batch[size++] = offer;
        if (size == batch.size()) weigh();
      });
    }
    weigh();
  }

  /// Returns the distance that the offer met.
  static double lower(double& distance, double offered) {
    const std::atomic_ref known(distance);
    double seen = known.load(std::memory_order_relaxed);
    while (offered < seen &&
           !known.compare_exchange_weak(seen, offered, std::memory_order_relaxed)) {
    }
    return seen;
  }

  void file(Lane& lane, Offer offer) const {
    const double place = (offer.distance - base_) * per_width_;
    if (place < window_buckets) {
      const auto bucket = static_cast<std::uint32_t>(place);
      if (bucket >= lane.buckets.size()) lane.buckets.resize(bucket + 1);
      lane.buckets[bucket].push_back(offer);
    } else if (std::isfinite(offer.distance)) {
      lane.far.push(offer);
    }
  }

  /// Sets `round_` and `work_` from the lowest bucket that is not all stale.
  void choose_round() {
    round_.clear();
    do {
      std::size_t buckets = 0;
      for (const Lane& lane : lanes_) buckets = std::max(buckets, lane.buckets.size());
      while (bucket_ < buckets && !take_bucket()) ++bucket_;
    } while (round_.empty() && move_window());

    // In order, the rows of a large round share pages.
    if (round_.size() > shard_.size() / most_vertices_between_sorted)
      radix_sort(round_, [](const Offer& offer) { return raw(offer.vertex) / 64; });
    std::uint64_t work = work_per_vertex * round_.size();
    for (const Offer offer : round_) work += work_per_arc * shard_.targets(offer.vertex).size();
    work_ = work;
  }

  bool take_bucket() {
    for (Lane& lane : lanes_) {
      if (bucket_ >= lane.buckets.size()) continue;
      std::vector<Offer>& bucket = lane.buckets[bucket_];
      for (std::size_t i = 0; i < bucket.size(); ++i) {
        prefetch(&shard_.value(bucket[std::min(i + 16, bucket.size() - 1)].vertex));
        if (is_fresh(shard_, bucket[i])) round_.push_back(bucket[i]);
      }
      bucket.clear();
    }
    if (!round_.empty()) return true;
    for (Lane& lane : lanes_) {
      if (bucket_ < lane.buckets.size()) release(lane.buckets[bucket_]);
    }
    return false;
  }

  /// Returns false if no vertex is left.
  bool move_window() {
    base_ = std::numeric_limits<double>::infinity();
    bucket_ = 0;
    for (Lane& lane : lanes_) {
      lane.buckets.clear();
      base_ = std::min(base_, lane.far.nearest(shard_));
    }
    if (!std::isfinite(base_)) return false;
    for (Lane& lane : lanes_) {
      while ((lane.far.nearest(shard_) - base_) * per_width_ < window_buckets)
        file(lane, lane.far.pop());
    }
    return true;
  }

  const Distances& shard_;
  double per_width_;
  /// The distance at which bucket 0 starts.
  double base_ = std::numeric_limits<double>::infinity();
  std::size_t bucket_ = 0;
  std::vector<Lane> lanes_;
  Array<Offer> round_;
  std::uint64_t work_ = 0;
  /// For each replica, a byte that is at least the grade of its distance. In large rounds these
  /// turn most offers down, and stay in cache where the distances would not.
  Array<std::uint8_t> grades_;
  double grade_base_ = 0;
};

}  // namespace

template <class Distances>
void DeltaStepping::search(const Distances& shard) {
  if (width_ == 0) {
    width_ = choose_width(shard);
    stripe_bits_ = choose_stripes(shard);
  }
  stripe_bits_ ? search_by_stripes(shard, width_, *stripe_bits_) : Search(shard, width_).run();
}

void DeltaStepping::operator()(const ShardValues<double>& shard) { search(shard); }
void DeltaStepping::operator()(const StepDistances& shard) { search(shard); }

}  // namespace weft::algorithms
