// Recommenders and matrix factorisation. docs/recommenders.md has the models.
//
// Als, Nmf, Sgd and Bptf learn from edges that lead from a user to an item and weigh its rating.
// They give these tables, in which users and items are ids and keys are text:
//
//   users         `user`, `bias` (a float), `factor` (`rank` floats)
//   items         `item`, `bias`, `factor`
//   rated         `user`, `item`: a row for each edge
//   predictions   `user`, `item`, `prediction` (a float); only if there are rows to predict
//   fitting       `key`, `values`: what it takes to fit a new user
//   model         `key`, `values` (any number of doubles): the rest of the model
//
// Figures: `users`, `items`, `train_rmse`; with rows to predict, `test_unseen`, and `test_rmse` if
// they have ratings. A test also gives `test_users`, `precision_at_10`, `recall_at_10` and
// `ndcg_at_10`, and those three after `popularity_` for lists of the most popular items.
#pragma once

#include <cstdint>
#include <string>

#include "weft/plan.hpp"

namespace weft {

/// Alternating least squares, for 10 sweeps or `iterations`.
struct Als {
  /// Factors of a user or an item.
  std::uint32_t rank = 20;
  /// A file of user, item and perhaps rating, to predict and to score.
  std::string test{};
  /// The penalty on squared factors, for each rating.
  double lambda = 0.04;
  /// The same for each user and item.
  double prior = 7;
  /// A vertex runs again only when its neighbours have moved.
  bool dynamic = false;
  /// For `dynamic`: how far they must move.
  double tolerance = 0.003;
  /// The rows are clicks or plays, with or without counts.
  bool implicit = false;
  /// For `implicit`: what a usual row adds to a pair's weight.
  double confidence = 2;
  /// The share of the input to test on, in place of `test`.
  double hold_out = 0;
  /// Which rows those are: "random", the "latest", or the "latest-per-user".
  std::string split = "random";
  /// The length of the lists that a test scores; 0 scores none.
  std::uint32_t top = 10;

  Description describe();
  Plan plan(const Request& request) const;
};

/// The same with factors that are not negative, for 15 sweeps or `iterations`.
struct Nmf {
  /// Factors of a user or an item.
  std::uint32_t rank = 20;
  /// A file of user, item and perhaps rating, to predict and to score.
  std::string test{};
  /// The penalty on squared factors, for each rating.
  double lambda = 0.04;
  /// The same for each user and item.
  double prior = 7;
  /// The share of the input to test on, in place of `test`.
  double hold_out = 0;
  /// Which rows those are: "random", the "latest", or the "latest-per-user".
  std::string split = "random";
  /// The length of the lists that a test scores; 0 scores none.
  std::uint32_t top = 10;

  Description describe();
  Plan plan(const Request& request) const;
};

/// Stochastic gradient descent, for 20 epochs or `iterations`.
struct Sgd {
  /// Factors of a user or an item.
  std::uint32_t rank = 20;
  /// A file of user, item and perhaps rating, to predict and to score.
  std::string test{};
  /// The penalty on squared factors, for each rating.
  double lambda = 0.04;
  /// The same for each user and item.
  double prior = 7;
  /// The learning rate at the start.
  double step = 0.1;
  /// The share of the input to test on, in place of `test`.
  double hold_out = 0;
  /// Which rows those are: "random", the "latest", or the "latest-per-user".
  std::string split = "random";
  /// The length of the lists that a test scores; 0 scores none.
  std::uint32_t top = 10;

  Description describe();
  Plan plan(const Request& request) const;
};

/// Bayesian factorisation of ratings over time, for 60 samples or `iterations`.
struct Bptf {
  /// Factors of a user or an item.
  std::uint32_t rank = 20;
  /// A file of user, item and perhaps rating, to predict and to score.
  std::string test{};
  /// Spans of time that the model tells apart; 0 reads no times.
  std::uint32_t time_bins = 16;
  /// The share of the input to test on, in place of `test`.
  double hold_out = 0;
  /// Which rows those are: "random", the "latest", or the "latest-per-user".
  std::string split = "random";
  /// The length of the lists that a test scores; 0 scores none.
  std::uint32_t top = 10;

  Description describe();
  Plan plan(const Request& request) const;
};

/// Each user's best unrated items. Its input is the folder that one of the four above wrote.
/// Columns: `user`, `item`, `score` (a float). Figure: `users`; with `ratings`, also `unseen`.
struct Recommend {
  /// Items for each user.
  std::uint32_t top = 10;
  /// If not empty, only this user, who need not be in the model.
  std::string user{};
  /// A file of user, item and rating. Its users are fitted to the model's items, and served in
  /// place of the model's own.
  std::string ratings{};
  /// If not empty, the items most like this one. The columns are then `item`, `other`, `score`.
  std::string like{};
  /// A file of items and their titles, for a last column `title`.
  std::string titles{};

  Description describe();
  Plan plan(const Request& request) const;
};

/// The largest singular values of a matrix, whose entries are the edges. Its tables:
///
///   left     `row`, `vector` (`rank` doubles)
///   right    `column`, `vector`
///   values   `vector` (a uint64_t from 1), `value` (a double)
///
/// Figures: `singular_values`, `products`, `converged`.
struct Svd {
  /// How many singular values.
  std::uint32_t rank = 10;
  /// The largest residual, as a share of the squared value.
  double tolerance = 1e-8;

  Description describe();
  Plan plan(const Request& request) const;
};

}  // namespace weft
