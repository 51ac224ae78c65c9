#include "recommenders/catalog.hpp"

#include <fmt/core.h>

#include <Eigen/Core>
#include <cmath>

namespace weft::algorithms {
namespace {

/// Passes over scores that are not finite.
std::vector<Pick> highest_scores(const Eigen::VectorXf& scores, std::size_t top) {
  const auto is_better = [](Pick a, Pick b) {
    return std::pair(b.score, a.item) < std::pair(a.score, b.item);
  };
  std::vector<Pick> picks;
  float to_beat = -HUGE_VALF;
  for (std::uint32_t item = 0; item < scores.size(); ++item) {
    if (scores[item] <= to_beat || !std::isfinite(scores[item])) continue;
    picks.push_back({item, scores[item]});
    std::ranges::push_heap(picks, is_better);
    if (picks.size() <= top) continue;
    std::ranges::pop_heap(picks, is_better);
    picks.pop_back();
    to_beat = picks.front().score;
  }
  std::ranges::sort_heap(picks, is_better);
  return picks;
}

}  // namespace

Catalog::Catalog(const RatingModel& model)
    : mean_(model.mean),
      latest_time_(model.times.empty() ? Weights() : model.times.back()),
      width_(model.unseen_user.size()) {}

void Catalog::add(const Weights& item) {
  weights_.insert(weights_.end(), item.begin(), item.end());
  if (latest_time_.empty()) return;
  const std::span added = std::span(weights_).last(width_);
  added[0] += latest_time_[0];
  for (std::size_t i = 1; i < width_; ++i) added[i] *= latest_time_[i];
}

std::vector<Pick> Catalog::best(Weights user, std::span<const std::uint32_t> rated,
                                std::size_t top) const {
  const auto own = static_cast<float>(mean_ + std::exchange(user[0], 1));
  const auto items =
      Eigen::MatrixXf::Map(weights_.data(), std::ssize(user), static_cast<Eigen::Index>(size()));
  Eigen::VectorXf scores =
      items.transpose() * Eigen::VectorXf(Eigen::VectorXf::Map(user.data(), items.rows()));
  scores.array() += own;
  for (const std::uint32_t row : rated) scores[row] = -HUGE_VALF;
  return highest_scores(scores, top);
}

std::vector<Pick> Catalog::similar(std::uint32_t row, std::size_t top) const {
  const auto dot = [&](std::size_t a, std::size_t b) {
    double sum = 0;
    for (std::size_t i = 1; i < width_; ++i) sum += double{item(a)[i]} * item(b)[i];
    return sum;
  };
  const double own = dot(row, row);
  Eigen::VectorXf scores(size());
  for (std::uint32_t other = 0; other < scores.size(); ++other) {
    const double lengths = std::sqrt(own * dot(other, other));
    scores[other] = lengths > 0 ? static_cast<float>(dot(row, other) / lengths) : 0;
  }
  scores[row] = -HUGE_VALF;
  return highest_scores(scores, top);
}

std::optional<std::string> doubt_about_lists(const Fitting& fitting) {
  constexpr const char* advice = "for lists of what users will choose, train with als --implicit";
  if (!fitting.precisions) {
    if (fitting.is_implicit) return std::nullopt;
    return fmt::format(
        "this model ranks by predicted rating, which favours items that few have rated; {}",
        advice);
  }
  const auto [own, popular] = *fitting.precisions;
  if (own >= popular) return std::nullopt;
  return fmt::format(
      "in its test, this model's lists had a precision of {:.3g}, and the most popular items "
      "{:.3g}; {}",
      own, popular, fitting.is_implicit ? "try a lower --rank or a higher --prior" : advice);
}

}  // namespace weft::algorithms
