// All items of a model, and the lists that are made of them. A test scores the same lists as
// `recommend` writes.
#pragma once

#include "recommenders/rating_model.hpp"

namespace weft::algorithms {

struct Pick {
  /// Its row among the model's items.
  std::uint32_t item = 0;
  float score = 0;
};

/// Its items are as of the latest time. Among equals, a list has the first of them first.
class Catalog {
 public:
  Catalog() = default;
  explicit Catalog(const RatingModel& model);

  void add(const Weights& item);
  std::size_t size() const { return weights_.size() / width_; }
  std::span<const float> item(std::size_t row) const {
    return std::span(weights_).subspan(row * width_, width_);
  }

  /// By predicted rating, less the rows `rated`.
  std::vector<Pick> best(Weights user, std::span<const std::uint32_t> rated, std::size_t top) const;
  /// The other items, by the cosine of their factors. That of zeros is 0.
  std::vector<Pick> similar(std::uint32_t row, std::size_t top) const;
  /// Of one list.
  Work work() const { return size() + weights_.size() / 4; }

 private:
  double mean_ = 0;
  Weights latest_time_;
  std::size_t width_ = 1;
  Weights weights_;
};

/// A warning, unless a test has shown the model's lists to be good, or they are likely to be.
std::optional<std::string> doubt_about_lists(const Fitting& fitting);

}  // namespace weft::algorithms
