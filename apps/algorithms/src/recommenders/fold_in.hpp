// Fits a new user to a model's items, by the least squares that a user solves in training.
#pragma once

#include <Eigen/Core>

#include "recommenders/catalog.hpp"

namespace weft::algorithms {

struct NewRating {
  /// Its row in the catalog.
  std::uint32_t item = 0;
  double rating = 0;
};

class FoldIn {
 public:
  /// Blocks. The last two must outlive it.
  FoldIn(Executor& executor, const RatingModel& model, const Catalog& catalog);

  /// The repeats of an item must lie side by side. Without ratings, it gives a newcomer's weights.
  Weights fit(std::span<const NewRating> ratings) const;
  Work work(std::uint64_t ratings) const;

 private:
  Eigen::VectorXf fit_counts(std::span<const NewRating> counts) const;
  Eigen::VectorXf fit_ratings(std::span<const NewRating> ratings) const;

  const RatingModel& model_;
  const Catalog& catalog_;
  Eigen::Index size_;
  /// What each weight of the model is, in units of the program's own.
  Eigen::VectorXf units_;
  /// The penalty that is the same for every user, if there is one.
  Eigen::MatrixXf shared_;
};

}  // namespace weft::algorithms
