// Stochastic gradient descent, a side at a time: a vertex steps through its ratings and moves only
// its own weights. So no update writes a neighbour, and a run is the same on any number of workers,
// unless it may read stale weights.
#include "recommenders/factors.hpp"
#include "weft/algorithms/recommenders.hpp"

namespace weft::algorithms {
namespace {

constexpr std::uint32_t usual_epochs = 20;

struct SgdProgram : Factorization {
  /// However many ratings a vertex has, an epoch's steps add up to at most this many times `step`.
  static constexpr float most_steps = 300;

  float step = 0;
  std::uint64_t work_per_link = 1;
  bool consistent_total = true;

  void prepare(Input& input) { load(input); }

  Taste init(const Vertex& vertex) const {
    return {draw_weights(vertex, 0, 0.5 / std::sqrt(rank))};
  }

  void update(Scope<SgdProgram>& scope) const {
    if (!turns.has_come(scope, Side::source)) return;
    Taste& taste = scope.write();
    const std::size_t count = scope.links().size();
    const auto ratings = static_cast<float>(count);
    // Long steps find the factors, and short ones settle them.
    const float left = 1 - static_cast<float>(taste.runs) / static_cast<float>(turns.limit);
    const float rate = step * (0.1F + left) / (1 + ratings / most_steps);
    const float keep = 1 / (1 + rate * penalty.of_factors(count) / ratings);
    const std::array keeps{1.0F, keep, keep * keep, keep * keep * keep, keep * keep * keep * keep};
    auto factors = taste.weights.tail(rank);
    const float bias = taste.weights[0];
    float sum = 0;
    float squares = 0;
    // Four ratings share a step, so that their dot products need not wait for each other.
    std::array<const float*, 4> others{};
    Eigen::Array4f errors;
    std::size_t waiting = 0;
    const auto theirs = [&](std::size_t i) { return Eigen::VectorXf::Map(others[i] + 1, rank); };
    const auto descend = [&] {
      const Eigen::Array4f moves = rate * errors;
      const float kept = keeps[std::exchange(waiting, 0)];
      factors = kept * (factors + ((moves[0] * theirs(0) + moves[1] * theirs(1)) +
                                   (moves[2] * theirs(2) + moves[3] * theirs(3))));
      sum += errors.sum();
      squares += errors.square().sum();
    };
    const auto add = [&](const float* other, double rating) {
      others[waiting] = other;
      errors.data()[waiting] =
          standardized(rating) - bias - other[0] - factors.dot(theirs(waiting));
      if (++waiting == others.size()) descend();
    };
    const std::size_t start = stream_for(seed, scope.id(), taste.runs).below(count);
    for_each_rating(scope, start, count, add);
    for_each_rating(scope, 0, start, add);
    if (waiting > 0) {
      std::fill(others.begin() + waiting, others.end(), others[0]);
      std::fill(errors.data() + waiting, errors.data() + errors.size(), 0);
      descend();
    }
    if (!(squares < 1e6F * ratings)) throw InputError("sgd has diverged; lower --step");
    taste.weights[0] = (ratings * bias + sum) / (ratings + penalty.of_bias());
    taste.squared_error = squares;
    turns.pass(scope);
  }

  Fit map(const Vertex& vertex, const Taste& taste) const { return fit_of(vertex, taste); }
  Fit combine(const Fit& a, const Fit& b) const { return a + b; }
  Summary conclude(const Ending<SgdProgram>& ending) const {
    return conclude_with(ending, plain_model());
  }
};

}  // namespace
}  // namespace weft::algorithms

namespace weft {

Description Sgd::describe() {
  using namespace algorithms;
  return describe_recommender("sgd", "Learn to predict ratings, by stochastic gradient descent",
                              *this,
                              {lambda_option(lambda),
                               prior_option(prior),
                               {"--step", &step, "The learning rate at the start"}});
}

Plan Sgd::plan(const Request& request) const {
  using namespace algorithms;
  const Penalty penalty{lambda, prior};
  penalty.check();
  require_within("--step", step, 1e-9, 1e6);
  PlanOptions options = iterative<SgdProgram>(request);
  Turns turns = turns_for(options, request, usual_epochs);
  const bool may_be_stale = bounds_staleness(options);
  turns.waits &= !may_be_stale;
  if (!may_be_stale) options.agreement = 0;
  return {SgdProgram{factorization(rank, turns, penalty, {testing_of(*this, request)}),
                     static_cast<float>(step), 10 + rank / 2, !may_be_stale},
          options};
}

}  // namespace weft
