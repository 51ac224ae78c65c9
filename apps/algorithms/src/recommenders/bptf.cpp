// Bayesian probabilistic tensor factorisation (Xiong and others, 2010), by Gibbs sampling. A rating
// is two biases and a time's offset, plus the sum over factors of user times item times time.
//
// Users and items draw their weights in their updates. The rest is drawn in the aggregator between
// sweeps: both populations, the noise, and of each time bin its offset and one factor, in turn.
// The model is the mean of the samples after the first quarter.
#include "recommenders/factors.hpp"
#include "recommenders/least_squares.hpp"
#include "weft/algorithms/recommenders.hpp"

namespace weft::algorithms {
namespace {

constexpr std::uint32_t usual_samples = 60;
constexpr std::uint32_t max_time_bins = 1000;

/// Over the ratings in one bin, where x is the product of this sweep's factor, and e the rating
/// less all terms but that factor's and the bin's offset.
struct BinSums {
  double count = 0;
  double e = 0;
  double x = 0;
  double xx = 0;
  double xe = 0;

  void operator+=(const BinSums& more) {
    *this = {count + more.count, e + more.e, x + more.x, xx + more.xx, xe + more.xe};
  }
};

/// A column for each bin: its offset, then its factors.
struct Times {
  Eigen::MatrixXf sample;
  Eigen::MatrixXf mean;
};

struct BptfProgram : Factorization {
  /// Of a bin's weight about the one before it.
  static constexpr double drift_precision = 100;
  static constexpr bool needs_color_steps = true;
  static constexpr CheckLimits check_limits{.max_vertices = 400};

  struct Value {
    Eigen::VectorXf weights;
    Eigen::VectorXf mean;
    std::uint32_t runs = 0;
    float squared_error = 0;
    /// Only of items: the bins that it has ratings in.
    std::vector<std::pair<std::uint32_t, BinSums>> bins{};
    /// Only of the keeper, since an aggregator remembers nothing.
    Times times{};
  };
  struct Total {
    std::array<OuterSum, 2> sides;
    Fit fit;
    std::vector<std::pair<std::uint32_t, BinSums>> bins;
    Times times;
    /// Of each side's mean weights, with a 1 after each.
    std::array<Eigen::VectorXd, 2> sums{};
    /// Set by `finalize`.
    std::array<Population, 2> populations;
    float precision = 1;
  };

  std::uint64_t work_per_link = 1;
  std::optional<TimeBins> bins{};
  std::uint64_t keeper = 0;

  void prepare(Input& input) {
    load(input);
    bins = facts.bins;
    keeper = facts.sides.first_target;
  }

  Value init(const Vertex& vertex) const {
    const Eigen::VectorXf weights = draw_weights(vertex, 0, 0.5 / std::pow(rank, 0.25));
    return {weights, weights};
  }

  std::pair<std::uint32_t, float> unpack(double weight) const {
    if (!bins) return {0, standardized(weight)};
    const TimedRating timed = TimedRating::in(weight);
    return {bins->of(timed.time), standardized(timed.rating)};
  }
  Eigen::Index factor_after(std::uint32_t sweep) const { return 1 + sweep % rank; }
  /// The share of the mean that the sample of this sweep gets.
  float share_of(std::uint32_t sweep) const {
    return 1 / static_cast<float>(sweep - std::min(sweep - 1, turns.limit / 4));
  }

  void update(Scope<BptfProgram>& scope) const {
    const Total& total = scope.total();
    const Eigen::MatrixXf& times = total.times.sample;
    LeastSquares problem(rank + 1);
    for_each_rating(scope, 0, scope.links().size(), [&](const float* other, double weight) {
      const auto [bin, rating] = unpack(weight);
      const float* const time = times.col(bin).data();
      float* const row = problem.add_row(rating - other[0] - time[0]);
      for (std::uint32_t i = 0; i <= rank; ++i) row[i] = other[i] * time[i];
      row[0] = 1;
    });
    const Population& prior = total.populations.at(raw(side_of(scope.id())));
    const Eigen::MatrixXf held = prior.precision / total.precision;
    Value& value = scope.write();
    const std::uint32_t sweep = value.runs + 1;
    RandomStream random = stream_for(seed, scope.id(), sweep);
    LeastSquares::Draw draw = problem.draw(held, held * prior.mean, total.precision, random);
    value.mean += share_of(sweep) * (draw.mean - value.mean);
    value.squared_error = problem.squared_error(draw.sample);
    value.weights = std::move(draw.sample);
    if (bins && side_of(scope.id()) == Side::target) value.bins = sum_by_bin(scope, times, sweep);
    if (scope.id() == keeper) {
      value.times.sample = times;
      if (sweep == 1) value.times.mean = times;
      value.times.mean += share_of(sweep) * (times - value.times.mean);
    }
    turns.pass(scope);
  }

  std::vector<std::pair<std::uint32_t, BinSums>> sum_by_bin(const Scope<BptfProgram>& scope,
                                                            const Eigen::MatrixXf& times,
                                                            std::uint32_t sweep) const {
    const Eigen::VectorXf& own = scope.value().weights;
    const Eigen::Index factor = factor_after(sweep);
    std::vector<std::pair<std::uint32_t, BinSums>> sums(times.cols());
    for_each_rating(scope, 0, scope.links().size(), [&](const float* other, double weight) {
      const auto [bin, rating] = unpack(weight);
      const Eigen::Map<const Eigen::VectorXf> theirs(other + 1, rank);
      const double x = own[factor] * other[factor];
      const double e = rating - own[0] - other[0] + x * times(factor, bin) -
                       own.tail(rank).cwiseProduct(theirs).dot(times.col(bin).tail(rank));
      sums[bin].first = bin;
      sums[bin].second += {1, e, x, x * x, x * e};
    });
    std::erase_if(sums, [](const auto& sum) { return sum.second.count == 0; });
    return sums;
  }

  Total map(const Vertex& vertex, const Value& value) const {
    Total total{.fit = fit_of(vertex, {{}, value.runs, value.squared_error}),
                .bins = value.bins,
                .times = value.times};
    Eigen::VectorXf& member = total.sides.at(raw(side_of(vertex.id()))).single;
    member.resize(rank + 2);
    member << value.mean, 1;
    total.sums.at(raw(side_of(vertex.id()))) = member.cast<double>();
    member.head(rank + 1) = value.weights;
    return total;
  }
  Total combine(Total a, Total b) const {
    for (std::size_t side = 0; side < 2; ++side) {
      a.sides.at(side).add(std::move(b.sides.at(side)));
      if (a.sums.at(side).size() == 0) a.sums.at(side).swap(b.sums.at(side));
      if (b.sums.at(side).size() > 0) a.sums.at(side) += b.sums.at(side);
    }
    a.fit = a.fit + b.fit;
    for (const auto& [bin, sums] : b.bins) {
      auto place = std::ranges::lower_bound(a.bins, bin, {}, [](auto& own) { return own.first; });
      if (place == a.bins.end() || place->first != bin) place = a.bins.insert(place, {bin, {}});
      place->second += sums;
    }
    if (b.times.sample.size() > 0) a.times = std::move(b.times);
    return a;
  }

  Total finalize(Total total) const {
    RandomStream random = stream_for(~seed, 0, total.fit.sweep);
    for (std::size_t side = 0; side < 2; ++side)
      total.populations.at(side) = draw_population(total.sides.at(side).whole(rank + 2), random);
    const double gamma = draw_gamma(random, 1 + static_cast<double>(total.fit.ratings) / 2);
    total.precision = static_cast<float>(gamma / (1 + total.fit.squares / (unit * unit) / 2));
    if (total.fit.sweep == 0) {
      total.precision = 2;
      total.times.sample.setOnes(rank + 1, bins ? bins->count : 1);
      total.times.sample.row(0).setZero();
    } else if (bins) {
      draw_times(total, random);
    }
    return total;
  }

  /// Each weight walks from bin to bin, starting at 0 for the offset and at 1 for a factor.
  void draw_times(Total& total, RandomStream& random) const {
    Eigen::MatrixXf& times = total.times.sample;
    std::vector<BinSums> sums(times.cols());
    for (const auto& [bin, own] : total.bins) sums.at(bin) = own;
    const auto draw = [&](Eigen::Index row, Eigen::Index bin, double xx, double xe) {
      const bool has_next = bin + 1 < times.cols();
      const double before = bin > 0 ? times(row, bin - 1) : row > 0 ? 1 : 0;
      const double pull = drift_precision * (before + (has_next ? times(row, bin + 1) : 0));
      const double precision = total.precision * xx + drift_precision * (has_next ? 2 : 1);
      times(row, bin) = static_cast<float>((total.precision * xe + pull) / precision +
                                           draw_normal(random) / std::sqrt(precision));
    };
    const Eigen::Index factor = factor_after(total.fit.sweep);
    for (Eigen::Index bin = 0; bin < times.cols(); ++bin) {
      const BinSums& own = sums[bin];
      draw(0, bin, own.count, own.e - own.x * times(factor, bin));
      draw(factor, bin, own.xx, own.xe - own.x * times(0, bin));
    }
  }

  float output(const Value& value) const { return value.mean.sum(); }

  std::string describe_total(const Total& total) const { return total.fit.describe(); }

  Summary conclude(const Ending<BptfProgram>& ending) const {
    const Total& total = ending.total();
    const auto average = [&](Side side) {
      const Eigen::VectorXd& sums = total.sums.at(raw(side));
      return as_weights((sums.head(rank + 1) / sums[rank + 1]).cast<float>());
    };
    RatingModel model{mean, 0, 0, average(Side::source), average(Side::target)};
    for (Eigen::Index bin = 0; bins && bin < total.times.mean.cols(); ++bin)
      model.times.push_back(as_weights(total.times.mean.col(bin)));
    const Eigen::MatrixXf held = total.populations[0].precision / total.precision;
    for (Eigen::Index i = 0; i <= rank; ++i)
      model.fitting.penalty.push_back(as_weights(held.col(i)));
    return conclude_with(ending, std::move(model), &Value::mean);
  }
};

}  // namespace
}  // namespace weft::algorithms

namespace weft {

Description Bptf::describe() {
  return algorithms::describe_recommender(
      "bptf", "Learn to predict ratings over time, by Bayesian sampling", *this,
      {{"--time-bins", &time_bins, "Spans of time that the model tells apart; 0 reads no times"}});
}

Plan Bptf::plan(const Request& request) const {
  using namespace algorithms;
  require_within("--time-bins", time_bins, 0, max_time_bins);
  const PlanOptions options = iterative<BptfProgram>(request);
  const Turns turns = turns_for(options, request, usual_samples);
  return {
      BptfProgram{factorization(rank, turns, {},
                                {.testing = testing_of(*this, request), .time_bins = time_bins}),
                  20 + rank * rank / 8},
      options};
}

}  // namespace weft
