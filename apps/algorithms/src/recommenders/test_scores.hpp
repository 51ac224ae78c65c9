// How well a model's lists hold what the users of a test chose, beside lists of the most popular
// items.
#pragma once

#include "recommenders/rating_model.hpp"
#include "recommenders/testing.hpp"
#include "weft/summary.hpp"

namespace weft::algorithms {

/// Sums over users, as whole numbers so that their order changes no bit.
struct ListQuality {
  std::uint64_t hits = 0;
  /// These two count in `steps_per_unit`.
  std::uint64_t recall = 0;
  std::uint64_t ndcg = 0;
};

struct TestScores {
  /// Those who chose any item.
  std::uint64_t users = 0;
  ListQuality of_model{};
  ListQuality of_popularity{};
  /// Of the predicted ratings.
  std::uint64_t rows = 0;
  std::uint64_t unseen = 0;
  double squares = 0;
};

struct TestedModel {
  const RatingModel& model;
  /// Of each replica.
  const std::vector<Weights>& weights;
  /// Whether the rows' weights are TimedRatings.
  bool rows_have_times = false;
  std::uint32_t top = 0;
};

/// Collective; blocks. Any worker may give a user, but only one does.
TestScores score_users(const Worker& worker, const GraphPart& graph, const TestedModel& tested,
                       std::vector<TestUser> users);

/// Adds the figures and any warning, and notes the precisions in `fitting`.
void report_lists(const TestScores& scores, std::uint32_t top, Fitting& fitting, Summary& summary);

}  // namespace weft::algorithms
