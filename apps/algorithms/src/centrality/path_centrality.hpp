// Betweenness, closeness and harmonic centrality. Each is a sum over sources, and a step adds a
// batch of them. Without weights a batch is searched jointly, until that fails once; else apart.
//
// A vertex scales its sum by the share of the other vertices that were sources. So a sample gives
// an estimate, and all sources give the exact value.
#pragma once

#include <memory>
#include <string>

#include "centrality/joint_dependencies.hpp"
#include "centrality/references.hpp"
#include "centrality/separate_searches.hpp"
#include "weft/steps.hpp"

namespace weft::algorithms::centrality {

struct PathCentrality {
  Measure measure;
  const char* column;
  std::uint64_t samples;
  std::uint32_t batch_size;
  bool reads_weights;
  bool needs_nonnegative_weights = reads_weights;

  struct Value {
    /// Of dependencies, of distances, or of their reciprocals.
    double sum;
    /// For closeness: the other sources that reach it.
    std::uint32_t reached;
    bool is_source;
  };
  struct Total {
    std::uint64_t vertices = 0;
    /// The sources that are done, and the hash of the last.
    std::uint64_t sources = 0;
    std::optional<std::uint64_t> last{};
    bool searches_apart = false;
  };
  struct Workspace {
    WeightRange weights;
    std::unique_ptr<SourceOrder> order;
    JointDependencies joint;
    std::unique_ptr<SeparateSearches> separate;
  };

  Value init(const Vertex& /*vertex*/) const { return {0, 0, false}; }
  bool step(Step<PathCentrality>& step) const;
  double output(const Value& value, const Total& total) const;

  /// The reference cannot know a sample, so `check_end` judges a run that has one.
  static constexpr CheckLimits check_limits{.max_vertices = 80, .relative_tolerance = 1e-9};
  bool accepts_graph(const WholeGraph& graph) const;
  std::vector<double> reference(const WholeGraph& graph) const;
  std::vector<double> answer(const WholeState<PathCentrality>& state) const;
  std::string check_end(const WholeState<PathCentrality>& state) const;

 private:
  std::uint64_t sources_among(std::uint64_t vertices) const {
    return samples == 0 ? vertices : std::min(samples, vertices);
  }
  /// These four are collective.
  void open(Step<PathCentrality>& step) const;
  Batch next_batch(Step<PathCentrality>& step) const;
  bool add_jointly(Step<PathCentrality>& step, const Batch& batch) const;
  void add_apart(Step<PathCentrality>& step, const Batch& batch) const;
  /// A dependency or a distance, for so many sources.
  void add_term(Value& value, double term, std::uint32_t sources) const;
};

}  // namespace weft::algorithms::centrality
