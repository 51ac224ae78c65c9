// The options of the three centralities that come from shortest paths.
#include "centrality/path_centrality.hpp"
#include "exact.hpp"
#include "weft/algorithms/centrality.hpp"

namespace weft {
namespace {

using algorithms::centrality::Measure;

template <class Settings>
std::vector<Option> search_options(Settings& settings) {
  return {{"--samples", &settings.samples,
           "Estimate it from this many sources, drawn from the seed; 0 takes all, and is exact"},
          {"--weighted", &settings.weighted, "Take weights as the lengths of edges"},
          {"--batch", &settings.batch,
           "The sources to search from at once, up to 64; 0 suits the memory to the graph's size"}};
}

template <class Settings>
Plan plan_searches(Measure measure, const char* column, const Settings& settings,
                   const Request& request) {
  if (settings.batch > algorithms::centrality::Batch::most_lanes)
    throw InputError("--batch must be from 0 to 64");
  Plan plan =
      algorithms::exact(algorithms::centrality::PathCentrality{measure, column, settings.samples,
                                                               settings.batch, settings.weighted},
                        request);
  // Each seed has its own sample, and the last bits of a sum depend on the workers.
  plan.options.agreement.reset();
  return plan;
}

}  // namespace

Description Betweenness::describe() {
  return {"betweenness", "Find the vertices that many shortest paths pass through",
          search_options(*this)};
}

Plan Betweenness::plan(const Request& request) const {
  return plan_searches(Measure::betweenness, "betweenness", *this, request);
}

Description Closeness::describe() {
  return {"closeness", "Rank vertices by the mean distance from the others", search_options(*this)};
}

Plan Closeness::plan(const Request& request) const {
  return plan_searches(Measure::closeness, "closeness", *this, request);
}

Description Harmonic::describe() {
  return {"harmonic", "Rank vertices by the sum of 1 / distance from the others",
          search_options(*this)};
}

Plan Harmonic::plan(const Request& request) const {
  return plan_searches(Measure::harmonic, "harmonic", *this, request);
}

}  // namespace weft
