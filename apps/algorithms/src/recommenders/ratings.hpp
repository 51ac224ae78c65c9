// A recommender's way from its input to its tables.
#pragma once

#include <memory>

#include "learning/statistics.hpp"
#include "recommenders/rating_model.hpp"
#include "recommenders/testing.hpp"
#include "weft/description.hpp"
#include "weft/input.hpp"
#include "weft/summary.hpp"

namespace weft::algorithms {

/// With the options that all recommenders have, and then `more`.
template <class Algorithm>
Description describe_recommender(std::string name, std::string summary, Algorithm& own,
                                 const std::vector<Option>& more) {
  std::vector<Option> options{
      {"--rank", &own.rank, "Factors of a user or an item"},
      {"--test", &own.test, "Rows of user, item and perhaps rating, to predict and to score", true},
      {"--hold-out", &own.hold_out, "The share of the input to test on, in place of --test"},
      {"--split", &own.split, "For --hold-out: random (the default), latest or latest-per-user"},
      {"--top", &own.top, "The length of the lists that a test scores; 0 scores none"}};
  options.insert(options.end(), more.begin(), more.end());
  return {.name = std::move(name),
          .summary = std::move(summary),
          .options = std::move(options),
          .example = "ratings.csv --test held-out.csv -o model",
          .tables = {users_table, items_table, rated_table, predictions_table, fitting_table,
                     model_table}};
}

// Squares of such ratings, and their sums, still fit a float.
inline constexpr double largest_rating = 1e15;

/// What a recommender asks of its input.
struct RatingNeeds {
  Testing testing{};
  bool has_no_negatives = false;
  /// Counts of clicks or plays, which may be left out. The model then predicts 1 where there is
  /// one. The rows of a pair add up to one count.
  bool is_implicit = false;
  /// 0 to read no times.
  std::uint32_t time_bins = 0;
};

/// Rows to predict.
struct Queries {
  Pairs pairs;
  bool are_scored = false;
  /// Whether they are what the users chose, and not only questions.
  bool are_test = false;
};

/// What the whole input comes to.
struct RatingFacts {
  SideCounts sides{};
  Spread spread{};
  /// Programs divide by this, so that their defaults suit any scale.
  double unit = 1;
  /// Set if the weights are TimedRatings.
  std::optional<TimeBins> bins{};
  std::shared_ptr<const std::vector<Queries>> queries{};
  std::uint64_t rows = 0;
  /// What the model is fitted to: the rows, or the distinct pairs if they are implicit.
  std::uint64_t observations = 0;
  /// Set if a share of the input was held out: this worker's part of that.
  std::shared_ptr<const std::vector<TestUser>> held_out{};
};

/// Collective; blocks. Gives the run its graph.
RatingFacts load_ratings(Input& input, const RatingNeeds& needs, std::uint32_t rank);

/// What a program has learnt, in its own units: the rating less `model.mean`, over `unit`.
struct Learned {
  /// It need not set the range, nor the unit of its `fitting`.
  RatingModel model;
  double unit = 1;
  /// Of a master. Tasks call it.
  FunctionRef<Weights(LocalId)> weights_of;
};

/// Collective; blocks. Scores the model, predicts, and writes the tables.
Summary conclude_ratings(const Worker& worker, const GraphPart& graph, Results& results,
                         const RatingNeeds& needs, const RatingFacts& facts,
                         const Learned& learned);

/// The errors of the items' last updates.
struct Fit {
  double squares = 0;
  std::uint64_t ratings = 0;
  std::uint32_t sweep = 0;

  Fit operator+(const Fit& more) const {
    return {squares + more.squares, ratings + more.ratings, std::max(sweep, more.sweep)};
  }
  std::string describe() const;
};

}  // namespace weft::algorithms
