// Eigenvector centrality and HITS, which are the leading vectors of two matrices.
#include <tuple>

#include "centrality/leading_vector.hpp"
#include "centrality/references.hpp"
#include "weft/algorithms/centrality.hpp"

namespace weft {
namespace algorithms::centrality {
namespace {

/// A reference takes so many rounds. It judges only graphs on which a quarter of them suffice.
constexpr int reference_rounds = 4096;

bool are_close(const std::vector<double>& a, const std::vector<double>& b) {
  return std::ranges::equal(a, b, [](double x, double y) { return std::abs(x - y) < 1e-8; });
}

struct Spectral {
  Stopping stopping;
  bool reads_weights;
  bool needs_nonnegative_weights = reads_weights;

  using Value = Entries;
  using Total = Convergence;
  using Workspace = Factors;
  static constexpr CheckLimits check_limits{.max_vertices = 80, .absolute_tolerance = 1e-5};

  Value init(const Vertex& /*vertex*/) const { return {}; }
  std::string describe_total(const Total& total) const {
    return fmt::format("error {:.2g}", total.error);
  }
};

struct EigenvectorSteps : Spectral {
  static constexpr bool is_hits = false;
  static constexpr const char* column = "eigenvector";

  bool step(Step<EigenvectorSteps>& step) const {
    return LeadingVector(step, reads_weights).advance(stopping);
  }
  double output(const Value& value) const { return value.x; }
  Summary summarize(const Total& total) const {
    Summary summary = stopping.summary(total.error);
    double eigenvalue = total.eigenvalue * total.heaviest;
    // With any cycle, it would be at least the cycle's lightest weight.
    if (total.error <= stopping.tolerance && eigenvalue < total.lightest / 2) {
      eigenvalue = 0;
      summary.warnings.emplace_back(
          "the graph has no cycle, so eigenvector scores only the ends of its longest paths; katz "
          "or "
          "pagerank suits it better");
    }
    summary.figures.insert(summary.figures.begin(), Figure::real("eigenvalue", eigenvalue));
    return summary;
  }

  bool accepts_graph(const WholeGraph& graph) const {
    return are_close(eigenvector_after(graph, reference_rounds / 4), reference(graph));
  }
  std::vector<double> reference(const WholeGraph& graph) const {
    return eigenvector_after(graph, reference_rounds);
  }
};

struct HitsSteps : Spectral {
  using Row = std::tuple<double, double>;
  static constexpr bool is_hits = true;
  static constexpr std::array columns{"hub", "authority"};

  bool step(Step<HitsSteps>& step) const {
    return LeadingVector(step, reads_weights).advance(stopping);
  }
  Row output(const Value& value) const { return {value.image, value.x}; }
  Summary summarize(const Total& total) const { return stopping.summary(total.error); }

  bool accepts_graph(const WholeGraph& graph) const {
    return are_close(hits_after(graph, reference_rounds / 4)[1],
                     hits_after(graph, reference_rounds)[1]);
  }
  std::vector<Row> reference(const WholeGraph& graph) const {
    const auto [hubs, authorities] = hits_after(graph, reference_rounds);
    std::vector<Row> rows(graph.size());
    for (std::size_t v = 0; v < graph.size(); ++v) rows[v] = {hubs[v], authorities[v]};
    return rows;
  }
};

template <class Settings>
std::vector<Option> spectral_options(Settings& settings) {
  return {{"--weighted", &settings.weighted, "Take weights as the strengths of edges"},
          {"--tolerance", &settings.tolerance,
           "Stop when the residual is this share of the eigenvalue"}};
}

template <class Program, class Settings>
Plan plan_spectral(const Settings& settings, const Request& request) {
  return {Program{{Stopping::of(settings.tolerance, request), settings.weighted}},
          {.counts_iterations = true}};
}

}  // namespace
}  // namespace algorithms::centrality

Description Eigenvector::describe() {
  return {"eigenvector", "Rank vertices by the ranks of those that link to them",
          algorithms::centrality::spectral_options(*this)};
}

Plan Eigenvector::plan(const Request& request) const {
  return algorithms::centrality::plan_spectral<algorithms::centrality::EigenvectorSteps>(*this,
                                                                                         request);
}

Description Hits::describe() {
  return {"hits", "Score hubs, which link to good authorities, and those authorities",
          algorithms::centrality::spectral_options(*this)};
}

Plan Hits::plan(const Request& request) const {
  return algorithms::centrality::plan_spectral<algorithms::centrality::HitsSteps>(*this, request);
}

}  // namespace weft
