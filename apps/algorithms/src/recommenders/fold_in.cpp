#include "recommenders/fold_in.hpp"

#include <algorithm>

#include "recommenders/penalty.hpp"

namespace weft::algorithms {

FoldIn::FoldIn(Executor& executor, const RatingModel& model, const Catalog& catalog)
    : model_(model),
      catalog_(catalog),
      size_(std::ssize(model.unseen_user)),
      units_(Eigen::VectorXf::Constant(size_, static_cast<float>(std::sqrt(model.fitting.unit)))) {
  const Fitting& fitting = model.fitting;
  units_[0] = static_cast<float>(fitting.unit);
  shared_.resize(size_, std::ssize(fitting.penalty));
  for (Eigen::Index i = 0; i < shared_.cols(); ++i)
    shared_.col(i) = Eigen::VectorXf::Map(fitting.penalty[i].data(), size_);
  if (!fitting.is_implicit) return;
  // Every item counts as a 0 for every user.
  executor.run(work(catalog.size()), [&] {
    OuterSum sum;
    for (std::size_t row = 0; row < catalog.size(); ++row)
      sum.add({Eigen::VectorXf::Map(catalog.item(row).data(), size_), {}});
    shared_ = sum.whole(size_).cast<float>();
  });
}

Work FoldIn::work(std::uint64_t ratings) const {
  const auto size = static_cast<Work>(size_);
  return (ratings + (model_.fitting.is_nonnegative ? 500 : size)) * (10 + size * size / 8);
}

Weights FoldIn::fit(std::span<const NewRating> ratings) const {
  const auto says_nothing = [&](NewRating one) {
    return model_.fitting.is_implicit && one.rating == 0;
  };
  if (std::ranges::all_of(ratings, says_nothing)) return model_.unseen_user;
  const Eigen::VectorXf weights =
      model_.fitting.is_implicit ? fit_counts(ratings) : fit_ratings(ratings);
  if (!weights.allFinite())
    throw InputError("a new user's ratings are too far from those of the model to be fitted");
  return {weights.begin(), weights.end()};
}

Eigen::VectorXf FoldIn::fit_counts(std::span<const NewRating> counts) const {
  const Fitting& fitting = model_.fitting;
  LeastSquares problem(size_);
  std::size_t pairs = 0;
  double sum = 0;
  for (std::size_t i = 0; i < counts.size(); ++i) {
    sum += counts[i].rating;
    if (i + 1 < counts.size() && counts[i + 1].item == counts[i].item) continue;
    ++pairs;
    add_seen_pair(problem, catalog_.item(counts[i].item), fitting.confidence,
                  std::exchange(sum, 0) / fitting.usual_count);
  }
  Eigen::MatrixXf held = shared_;
  held.diagonal() += Penalty{fitting.lambda, fitting.prior}.of_weights(size_, pairs);
  return problem.solve(held, {});
}

Eigen::VectorXf FoldIn::fit_ratings(std::span<const NewRating> ratings) const {
  constexpr int most_descents = 200;
  const Fitting& fitting = model_.fitting;
  LeastSquares problem(size_);
  for (const auto [row, rating] : ratings) {
    const std::span<const float> item = catalog_.item(row);
    float* const terms =
        problem.add_row(static_cast<float>((rating - model_.mean - item[0]) / fitting.unit));
    terms[0] = fitting.is_nonnegative ? 0 : 1;
    for (Eigen::Index i = 1; i < size_; ++i) terms[i] = item[i] / units_[i];
  }
  Eigen::MatrixXf held = shared_;
  if (fitting.penalty.empty())
    held = Penalty{fitting.lambda, fitting.prior}.of_weights(size_, ratings.size()).asDiagonal();
  // Penalties draw a user towards the newcomer.
  Eigen::VectorXf weights =
      Eigen::VectorXf::Map(model_.unseen_user.data(), size_).cwiseQuotient(units_);
  const Eigen::VectorXf pull = held.lazyProduct(weights);
  if (!fitting.is_nonnegative) return problem.solve(held, pull).cwiseProduct(units_);
  for (int descent = 0; descent < most_descents; ++descent) {
    const Eigen::VectorXf before = weights;
    weights = problem.solve_nonnegative(held, pull, before);
    if ((weights - before).norm() <= 1e-5F * weights.norm()) break;
  }
  return weights.cwiseProduct(units_);
}

}  // namespace weft::algorithms
