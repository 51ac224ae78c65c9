// What the programs that factorise ratings have in common. Users go first, and then items.
#pragma once

#include <Eigen/Core>

#include "learning/planning.hpp"
#include "recommenders/penalty.hpp"
#include "recommenders/ratings.hpp"
#include "weft/core/distributions.hpp"

namespace weft::algorithms {

inline Option lambda_option(double& lambda) {
  return {"--lambda", &lambda, "The penalty on squared factors, for each rating"};
}
inline Option prior_option(double& prior) {
  return {"--prior", &prior, "The penalty on squared factors, for each user and item"};
}

struct Taste {
  /// A bias, then the factors.
  Eigen::VectorXf weights;
  std::uint32_t runs = 0;
  /// Of its ratings at its last run, in the program's units.
  float squared_error = 0;
  /// For dynamic ALS: about how far it moves when its neighbours move by 1, each in its own way.
  float give = 0;
};

inline Weights as_weights(const Eigen::VectorXf& vector) { return {vector.begin(), vector.end()}; }

struct Factorization {
  using Value = Taste;
  using Total = Fit;
  static constexpr bool reads_weights = true;

  std::uint32_t rank = 0;
  Turns turns{};
  Penalty penalty{};
  RatingNeeds needs{};
  /// The rest is set by `prepare`.
  RatingFacts facts{};
  double mean = 0;
  double unit = 1;
  std::uint64_t seed = 0;

  void load(Input& input) {
    facts = load_ratings(input, needs, rank);
    mean = facts.spread.mean;
    unit = facts.unit;
    seed = input.worker().random("recommender").next();
  }

  /// With factors of `middle`, give or take.
  Eigen::VectorXf draw_weights(const Vertex& vertex, double middle, double deviation) const {
    RandomStream random = stream_for(seed, vertex.id(), UINT64_MAX);
    Eigen::VectorXf weights = Eigen::VectorXf::Zero(rank + 1);
    for (float& weight : weights.tail(rank))
      weight = static_cast<float>(middle + deviation * draw_normal(random));
    return weights;
  }
  float standardized(double rating) const {
    return static_cast<float>((rating - mean) * (1 / unit));
  }

  std::uint32_t color(const Vertex& vertex) const { return color_of_side(vertex, Side::source); }
  Fit fit_of(const Vertex& vertex, const Taste& taste) const {
    if (side_of(vertex.id()) == Side::source || taste.runs == 0) return {};
    return {unit * unit * taste.squared_error, vertex.in_degree(), taste.runs};
  }
  float output(const Taste& taste) const { return taste.weights.sum(); }
  std::string describe_total(const Fit& fit) const { return fit.describe(); }

  /// A model whose unseen users and items have this for each factor.
  RatingModel plain_model(float unseen_factor = 0) const {
    Weights unseen(rank + 1, unseen_factor);
    unseen[0] = 0;
    return {mean, 0, 0, unseen, unseen};
  }
  /// Collective; blocks. `weights` is the field of a value that the model keeps.
  template <class Program>
  Summary conclude_with(const Ending<Program>& ending, RatingModel model,
                        Eigen::VectorXf Program::Value::* weights = &Taste::weights) const {
    const auto weights_of = [&](LocalId master) {
      return as_weights(ending.value(master).*weights);
    };
    model.fitting.lambda = penalty.lambda;
    model.fitting.prior = penalty.prior;
    return conclude_ratings(ending.worker, ending.graph, ending.results, needs, facts,
                            {std::move(model), unit, weights_of});
  }
};

/// Throws InputError for a rank that is out of range.
inline Factorization factorization(std::uint32_t rank, Turns turns, Penalty penalty,
                                   RatingNeeds needs) {
  require_within("--rank", rank, 1, max_rank);
  return {rank, turns, penalty, std::move(needs)};
}

/// Calls `visit(weights, edge's weight)` for each link. Neighbours' weights lie all over memory, so
/// it asks for a batch of them before it needs the first.
template <class Program, class Visit>
void for_each_rating(const Scope<Program>& scope, std::size_t begin, std::size_t end,
                     Visit&& visit) {
  constexpr std::size_t batch = 32;
  constexpr std::size_t floats_per_line = 16;
  const auto links = scope.links();
  const auto size = static_cast<std::size_t>(scope.value().weights.size());
  std::array<const float*, batch> weights{};
  for (; begin < end; begin += batch) {
    const std::size_t count = std::min(batch, end - begin);
    for (std::size_t i = 0; i < count; ++i) {
      weights[i] = links[begin + i].value().weights.data();
      for (std::size_t at = 0; at < size; at += floats_per_line)
        __builtin_prefetch(weights[i] + at);
      __builtin_prefetch(weights[i] + size - 1);
    }
    for (std::size_t i = 0; i < count; ++i) visit(weights[i], links[begin + i].weight());
  }
}

}  // namespace weft::algorithms
