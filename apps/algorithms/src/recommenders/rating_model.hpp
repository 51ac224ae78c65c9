// What every recommender leaves: how to predict a rating from a user's and an item's weights.
// docs/recommenders.md describes the folder that stores it.
#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "learning/saved_tables.hpp"
#include "weft/ending.hpp"
#include "weft/input.hpp"

namespace weft::algorithms {

inline constexpr std::uint32_t max_rank = 1000;

/// A bias, then the factors.
using Weights = std::vector<float>;

/// Spans of equal length between the first time and the last.
struct TimeBins {
  double first = 0;
  double last = 0;
  std::uint32_t count = 1;

  std::uint32_t of(double time) const {
    const double place = last > first ? (time - first) / (last - first) * count : 0;
    return static_cast<std::uint32_t>(std::clamp(place, 0.0, count - 1.0));
  }
};

/// What it takes to fit a new user as training would have. It is in the program's own units: a
/// rating over `unit`.
struct Fitting {
  bool is_implicit = false;
  bool is_nonnegative = false;
  double unit = 1;
  double lambda = 0;
  double prior = 0;
  double confidence = 0;
  double usual_count = 1;
  /// If not empty, the rows of a matrix that takes the place of `lambda` and `prior`.
  std::vector<Weights> penalty{};
  /// If a test scored lists: their precision, and that of the most popular items.
  std::optional<std::pair<double, double>> precisions{};
  /// Whether the folder did not have it.
  bool is_guessed = false;
};

struct RatingModel {
  double mean = 0;
  /// Predictions are kept within these.
  double lowest = 0;
  double highest = 0;
  Weights unseen_user;
  Weights unseen_item;
  /// For each bin: what it adds, then what it multiplies each factor by. Empty without times.
  std::vector<Weights> times{};
  TimeBins bins{};
  Fitting fitting{};

  /// Of a row's weight: the bin of its time, and what to predict.
  std::pair<std::size_t, double> unpack(double weight, bool has_time) const {
    const std::size_t latest = bins.count - 1;
    if (fitting.is_implicit) return {latest, weight > 0 ? 1 : 0};
    if (!has_time) return {latest, weight};
    const TimedRating timed = TimedRating::in(weight);
    return {bins.of(timed.time), timed.rating};
  }
  /// Not yet kept within the range.
  double score(std::span<const float> user, std::span<const float> item, std::size_t bin) const {
    float product = 0;
    if (times.empty()) {
      for (std::size_t i = 1; i < user.size(); ++i) product += user[i] * item[i];
    } else {
      product = times[bin][0];
      for (std::size_t i = 1; i < user.size(); ++i) product += user[i] * item[i] * times[bin][i];
    }
    return mean + user[0] + item[0] + product;
  }
  double predict(std::span<const float> user, std::span<const float> item, std::size_t bin) const {
    return std::clamp(score(user, item, bin), lowest, highest);
  }
};

inline constexpr const char* users_table = "users";
inline constexpr const char* items_table = "items";
inline constexpr const char* rated_table = "rated";
inline constexpr const char* predictions_table = "predictions";
inline constexpr const char* fitting_table = "fitting";
inline constexpr const char* model_table = "model";

/// Blocks.
void write_model(const RatingModel& model, Results& results);
/// Collective; blocks. Throws InputError if the folder's tables are not whole, as far as its format
/// lets that be seen without reading their rows. Without a table `fitting`, that is guessed.
RatingModel open_model(Input& input, const std::string& folder);
/// Blocks. Throws InputError with the file and line.
void read_weights(const Worker& worker, const std::string& path, std::size_t size,
                  FunctionRef<void(std::string&& name, Weights&&)> take);

}  // namespace weft::algorithms
