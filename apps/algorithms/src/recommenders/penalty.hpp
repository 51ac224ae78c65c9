// The terms of a user's least squares, which training and the fitting of new users must share.
#pragma once

#include <Eigen/Core>
#include <cmath>

#include "learning/planning.hpp"
#include "recommenders/least_squares.hpp"

namespace weft::algorithms {

/// Of the squared weights of a vertex with `n` ratings: `lambda n + prior` for a factor.
struct Penalty {
  double lambda = 0;
  double prior = 0;

  void check() const {
    require_within("--lambda", lambda, 0, 1e6);
    require_within("--prior", prior, 0, 1e9);
  }
  float of_factors(std::size_t ratings) const {
    return static_cast<float>(lambda * static_cast<double>(ratings) + prior);
  }
  /// Biases vary more than a factor's term does, so they are held less.
  float of_bias() const { return static_cast<float>(0.4 * prior); }
  /// For the bias, and then each factor.
  Eigen::VectorXf of_weights(Eigen::Index size, std::size_t ratings) const {
    Eigen::VectorXf each = Eigen::VectorXf::Constant(size, of_factors(ratings));
    each[0] = of_bias();
    return each;
  }
};

/// What a pair that was seen adds to the implicit model's problem, beyond the 0 of any pair.
inline void add_seen_pair(LeastSquares& problem, std::span<const float> other, double confidence,
                          double count_over_usual) {
  const auto extra = static_cast<float>(confidence * std::log2(1 + count_over_usual));
  if (extra < 1e-6F) return;
  const float root = std::sqrt(extra);
  float* const row = problem.add_row((1 + extra) / root);
  for (std::size_t i = 0; i < other.size(); ++i) row[i] = root * other[i];
}

}  // namespace weft::algorithms
