// Katz centrality, as the series 1 + M1 + M^2 1 + ... for M = alpha A'. No term is negative. So
// once the entries of a term are all below e, all further terms add less than e times a vertex's
// whole sum, which bounds the error and proves that the series converges.
#include <cmath>

#include "centrality/iteration.hpp"
#include "centrality/references.hpp"
#include "centrality/weights.hpp"
#include "weft/algorithms/centrality.hpp"

namespace weft {
namespace algorithms::centrality {
namespace {

struct KatzSeries {
  /// The squares of the sums must fit a double.
  static constexpr double largest_term = 1e130;
  /// The terms after which their growth is near its limit, and worth telling.
  static constexpr std::uint64_t terms_for_estimate = 20;

  double alpha;
  Stopping stopping;
  bool reads_weights;
  bool needs_nonnegative_weights = reads_weights;
  static constexpr const char* column = "katz";

  struct Value {
    double sum;
    double term;
  };
  struct Total {
    double largest = 0;
    double term_squares = 0;
    double sum_squares = 0;
  };
  /// The latest term of each replica, and room for the next.
  using Workspace = std::array<Array<double>, 2>;

  Value init(const Vertex& /*vertex*/) const { return {1, 1}; }
  bool step(Step<KatzSeries>& step) const {
    const DistributedGraph& graph = step.graph;
    if (step.number() == 0) {
      survey_weights(graph, reads_weights);
      step.total().term_squares = static_cast<double>(graph.vertex_count());
    }
    Array<double>& terms = step.workspace()[0];
    Array<double>& next = step.workspace()[1];
    if (terms.empty()) {
      terms.resize(graph.size());
      next.resize(graph.size());
      graph.for_each(1, [&](LocalId v) { terms[raw(v)] = step.value(v).term; });
    }
    graph.share(terms);
    const auto add_term = [&](LocalId v) {
      auto& [sum, term] = step.value(v);
      term = alpha * row_product(graph.sources(v), graph.source_weights(v), reads_weights, terms);
      sum += term;
      if (term < 1e-150) term = 0;  // Arithmetic near the least double is slow.
      next[raw(v)] = term;
      return Total{term, term * term, sum * sum};
    };
    const Total total = graph.reduce(1, Total{}, add_term, [](const Total& a, const Total& b) {
      return Total{std::max(a.largest, b.largest), a.term_squares + b.term_squares,
                   a.sum_squares + b.sum_squares};
    });
    terms.swap(next);
    const double growth = std::sqrt(total.term_squares / step.total().term_squares);
    step.total() = total;
    // A symmetric matrix stretches no vector by more than its largest eigenvalue.
    const bool grows = !graph.directed() && growth >= 1 && step.number() >= terms_for_estimate;
    if (grows || total.largest > largest_term) diverge(grows, growth);
    return stopping.goes_on(step.number() + 1, total.largest,
                            "the series of katz may diverge, so lower --alpha");
  }
  /// Unless that is proved, the growth may be of terms that end later, as on a long chain.
  [[noreturn]] void diverge(bool is_proved, double growth) const {
    const std::string bound = fmt::format("below about {:.3g}", alpha / growth);
    if (is_proved && std::isfinite(growth)) {
      throw InputError(
          fmt::format("the series of katz diverges at --alpha {}; to converge, --alpha "
                      "must be below 1 over the graph's largest eigenvalue: {}",
                      alpha, bound));
    }
    throw InputError(
        fmt::format("the series of katz diverges at --alpha {}, or its terms pass 1e130; try an "
                    "--alpha {}",
                    alpha, std::isfinite(growth) ? bound : "that is far lower"));
  }
  double output(const Value& value, const Total& total) const {
    return value.sum / std::sqrt(total.sum_squares);
  }
  Summary summarize(const Total& total) const { return stopping.summary(total.largest); }
  std::string describe_total(const Total& total) const {
    return fmt::format("error {:.2g}", total.largest);
  }

  static constexpr CheckLimits check_limits{.max_vertices = 80};
  bool accepts_graph(const WholeGraph& graph) const {
    return graph.size() <= most_reference_vertices && katz_by_elimination(graph, 1.02 * alpha);
  }
  std::vector<double> reference(const WholeGraph& graph) const {
    return katz_by_elimination(graph, alpha).value_or(std::vector<double>());
  }
};

}  // namespace
}  // namespace algorithms::centrality

Description Katz::describe() {
  return {
      "katz",
      "Rank vertices by the walks that end there, the shorter the better",
      {{"--alpha", &alpha, "What each edge of a walk multiplies its worth by"},
       {"--weighted", &weighted, "Take weights as the strengths of edges"},
       {"--tolerance", &tolerance, "Stop when no vertex lacks more than this share of its sum"}}};
}

Plan Katz::plan(const Request& request) const {
  using namespace algorithms::centrality;
  if (!(alpha >= 0 && alpha <= 1e100)) throw InputError("--alpha must be from 0 to 1e100");
  return {KatzSeries{alpha, Stopping::of(tolerance, request), weighted},
          {.counts_iterations = true}};
}

}  // namespace weft
