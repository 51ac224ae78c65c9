#include "latency.hpp"

#include <algorithm>

#include "timeline.hpp"

namespace weft::sim {
namespace {

constexpr double tail_share = 0.05;

double round_trip_at(const std::vector<Percentile>& points, double percent) {
  const auto above = std::ranges::upper_bound(points, percent, {}, &Percentile::percent);
  if (above == points.begin()) return points.front().round_trip_us;
  const Percentile& below = *(above - 1);
  if (above == points.end()) return below.round_trip_us;
  const double along = (percent - below.percent) / (above->percent - below.percent);
  return below.round_trip_us + along * (above->round_trip_us - below.round_trip_us);
}

}  // namespace

std::vector<bool> draw_stragglers(const Cluster& cluster) {
  RandomStream random = Random(cluster.seed).stream("stragglers");
  std::vector<bool> stragglers(cluster.workers);
  for (auto&& is_straggler : stragglers) {
    is_straggler = random.unit() < cluster.profile.straggler_share;
  }
  return stragglers;
}

LatencyModel::LatencyModel(const Cluster& cluster, const std::vector<bool>& stragglers)
    : round_trips_(cluster.profile.round_trips), random_(Random(cluster.seed).stream("latency")) {
  const double factor = cluster.profile.straggler_tail_factor;
  const double mean_weight = 1 + cluster.profile.straggler_share * (factor - 1);
  for (const bool is_straggler : stragglers) {
    tail_chance_.push_back(tail_share * (is_straggler ? factor : 1) / mean_weight);
  }
}

Duration LatencyModel::sample(WorkerId from, WorkerId to) {
  const bool in_tail = random_.unit() < (tail_chance_[raw(from)] + tail_chance_[raw(to)]) / 2;
  const double within = random_.unit();
  const double quantile = in_tail ? 1 - tail_share * within : (1 - tail_share) * within;
  return from_nanoseconds(round_trip_at(round_trips_, 100 * quantile) * 1000 / 2);
}

}  // namespace weft::sim
