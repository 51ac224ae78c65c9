// Alternating least squares: each user, and then each item, takes the weights that fit its ratings
// best while the other side stands still. NMF is the same with weights that may not be negative.
#include <cstring>

#include "recommenders/factors.hpp"
#include "recommenders/least_squares.hpp"
#include "weft/algorithms/recommenders.hpp"

namespace weft::algorithms {
namespace {

constexpr std::uint32_t usual_sweeps = 10;
// Coordinate descent only comes near each solution.
constexpr std::uint32_t usual_nmf_sweeps = 15;

struct Alternating : Factorization {
  std::uint64_t work_per_link = 1;

  /// Each row is `first`, then the neighbour's factors.
  template <class Program>
  LeastSquares problem_of(const Scope<Program>& scope, float first) const {
    LeastSquares problem(rank + 1);
    for_each_rating(scope, 0, scope.links().size(), [&](const float* other, double rating) {
      float* const row = problem.add_row(standardized(rating) - other[0]);
      std::memcpy(row, other, (rank + 1) * sizeof(float));
      row[0] = first;
    });
    return problem;
  }
};

struct AlsProgram : Alternating {
  /// For dynamic ALS: how far a neighbour's solution must be likely to move, for it to run again.
  std::optional<float> tolerance{};
  /// For NMF: what each factor is drawn towards. `prepare` sets its value.
  std::optional<float> middle{};

  void prepare(Input& input) {
    load(input);
    if (!middle) return;
    middle = static_cast<float>(std::sqrt(mean / unit / rank));
    mean = 0;
  }

  Taste init(const Vertex& vertex) const {
    if (!middle) return {draw_weights(vertex, 0, 0.5 / std::sqrt(rank))};
    return {draw_weights(vertex, *middle, *middle / 2).cwiseAbs()};
  }

  void update(Scope<AlsProgram>& scope) const {
    if (!turns.has_come(scope, Side::source)) return;
    LeastSquares problem = problem_of(scope, middle ? 0.0F : 1.0F);
    const Eigen::VectorXf held = penalty.of_weights(rank + 1, scope.links().size());
    Eigen::VectorXf weights;
    if (middle) {
      Eigen::VectorXf pull = *middle * held;
      pull[0] = 0;
      weights = problem.solve_nonnegative(held, pull, scope.value().weights);
    } else {
      weights = problem.solve(held, {});
    }
    Taste& taste = scope.write();
    taste.squared_error = problem.squared_error(weights);
    taste.weights.swap(weights);
    if (!tolerance) return turns.pass(scope);
    ++taste.runs;
    taste.give = 1 / std::sqrt(static_cast<float>(scope.links().size()) + 1);
    wake_neighbors(scope, (taste.weights - weights).norm(), *tolerance);
  }

  /// A neighbour with many ratings feels little of one that moved.
  void wake_neighbors(Scope<AlsProgram>& scope, float moved, float least) const {
    for (const auto link : scope.links()) {
      const Taste& other = link.value();
      const float influence = moved * other.give;
      // One that seems not to have run may be racing with this update.
      if (other.runs == 0 || (influence > least && other.runs < turns.limit))
        link.schedule(influence);
    }
  }

  Fit map(const Vertex& vertex, const Taste& taste) const { return fit_of(vertex, taste); }
  Fit combine(const Fit& a, const Fit& b) const { return a + b; }
  Summary conclude(const Ending<AlsProgram>& ending) const {
    RatingModel model = plain_model(middle.value_or(0));
    model.fitting.is_nonnegative = middle.has_value();
    return conclude_with(ending, std::move(model));
  }
};

/// Hu, Koren and Volinsky's model: every pair counts as a 0, but one that was seen as a 1, and with
/// more confidence the more often. The aggregator stands in for all the pairs that were not seen.
struct ImplicitAls : Alternating {
  struct Total {
    std::array<OuterSum, 2> sides;
    std::uint32_t sweep = 0;
    /// Set by `finalize`.
    std::array<Eigen::MatrixXf, 2> products;
  };
  /// After every colour step.
  static constexpr double total_every = 1e-18;
  static constexpr bool needs_color_steps = true;

  double confidence = 0;
  double usual_count = 1;

  void prepare(Input& input) {
    load(input);
    if (mean > 0)
      usual_count =
          mean * (static_cast<double>(facts.rows) / static_cast<double>(facts.observations));
    mean = 0;
    unit = 1;
  }

  Taste init(const Vertex& vertex) const {
    return {draw_weights(vertex, 0, 0.1 / std::sqrt(rank))};
  }

  /// As `for_each_rating`, but once for each neighbour, with the sum of its rows' counts.
  template <class Visit>
  static void for_each_pair(const Scope<ImplicitAls>& scope, const Visit& visit) {
    const float* neighbor = nullptr;
    double sum = 0;
    for_each_rating(scope, 0, scope.links().size(), [&](const float* other, double count) {
      if (neighbor != nullptr && other != neighbor) visit(neighbor, std::exchange(sum, 0));
      neighbor = other;
      sum += count;
    });
    if (neighbor != nullptr) visit(neighbor, sum);
  }

  void update(Scope<ImplicitAls>& scope) const {
    LeastSquares problem(rank + 1);
    std::size_t pairs = 0;
    for_each_pair(scope, [&](const float* other, double count) {
      ++pairs;
      add_seen_pair(problem, {other, rank + 1}, confidence, count / usual_count);
    });
    Eigen::MatrixXf held = scope.total().products.at(1 - raw(side_of(scope.id())));
    held.diagonal() += penalty.of_weights(rank + 1, pairs);
    scope.write().weights = problem.solve(held, {});
    turns.pass(scope);
  }

  Total map(const Vertex& vertex, const Taste& taste) const {
    Total total{.sweep = taste.runs};
    // In place of the bias that this model lacks, a 1 makes the first column their count and sum.
    (total.sides.at(raw(side_of(vertex.id()))).single = taste.weights)[0] = 1;
    return total;
  }
  Total combine(Total a, Total b) const {
    for (std::size_t side = 0; side < 2; ++side) a.sides.at(side).add(std::move(b.sides.at(side)));
    a.sweep = std::max(a.sweep, b.sweep);
    return a;
  }
  Total finalize(Total total) const {
    for (std::size_t side = 0; side < 2; ++side) {
      Eigen::MatrixXf& products = total.products.at(side);
      products = total.sides.at(side).whole(rank + 1).cast<float>();
      products.col(0).setZero();
    }
    return total;
  }

  std::string describe_total(const Total& total) const {
    return total.sweep == 0 ? "" : "sweep " + std::to_string(total.sweep);
  }
  Summary conclude(const Ending<ImplicitAls>& ending) const {
    RatingModel model = plain_model();
    // A stranger is shown what the average user likes.
    const Eigen::MatrixXd users = ending.total().sides[0].whole(rank + 1);
    model.unseen_user = as_weights((users.col(0) / users(0, 0)).cast<float>());
    model.unseen_user[0] = 0;
    model.fitting = {.is_implicit = true, .confidence = confidence, .usual_count = usual_count};
    return conclude_with(ending, std::move(model));
  }
};

Alternating alternating(std::uint32_t rank, Turns turns, Penalty penalty, RatingNeeds needs) {
  return {factorization(rank, turns, penalty, std::move(needs)), 10 + rank * rank / 8};
}

}  // namespace
}  // namespace weft::algorithms

namespace weft {

Description Als::describe() {
  using namespace algorithms;
  return describe_recommender(
      "als", "Learn to predict ratings or choices, by alternating least squares", *this,
      {lambda_option(lambda),
       prior_option(prior),
       {"--dynamic", &dynamic, "Run a vertex again only when its neighbours have moved"},
       {"--tolerance", &tolerance, "For --dynamic: how far they must move"},
       {"--implicit", &implicit,
        "Learn which items users choose, from clicks, plays or ratings; best for recommend"},
       {"--confidence", &confidence, "For --implicit: what a usual row adds to a pair's weight"}});
}

Plan Als::plan(const Request& request) const {
  using namespace algorithms;
  const Penalty penalty{lambda, prior};
  penalty.check();
  require_within("--tolerance", tolerance, 0, 1e6);
  require_within("--confidence", confidence, 0.001, 1e6);
  if (dynamic && implicit)
    throw InputError("with --implicit every vertex depends on all others; leave --dynamic out");
  PlanOptions options = iterative<AlsProgram>(request);
  Alternating shape = alternating(rank, turns_for(options, request, usual_sweeps), penalty,
                                  {.testing = testing_of(*this, request),
                                   .has_no_negatives = implicit,
                                   .is_implicit = implicit});
  if (dynamic) {
    shape.turns.waits = false;
    return {AlsProgram{shape, static_cast<float>(tolerance)}, options};
  }
  options.agreement = 0;
  if (implicit) return {ImplicitAls{shape, confidence}, options};
  return {AlsProgram{shape}, options};
}

Description Nmf::describe() {
  using namespace algorithms;
  return describe_recommender("nmf", "Learn to predict ratings from factors that are not negative",
                              *this, {lambda_option(lambda), prior_option(prior)});
}

Plan Nmf::plan(const Request& request) const {
  using namespace algorithms;
  const Penalty penalty{lambda, prior};
  penalty.check();
  PlanOptions options = iterative<AlsProgram>(request);
  options.agreement = 0;
  AlsProgram program{
      alternating(rank, turns_for(options, request, usual_nmf_sweeps), penalty,
                  {.testing = testing_of(*this, request), .has_no_negatives = true})};
  program.middle = 0;
  return {program, options};
}

}  // namespace weft
