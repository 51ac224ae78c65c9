#include "centrality/path_centrality.hpp"

#include <fmt/core.h>

#include <bit>

#include "centrality/joint_search.hpp"

namespace weft::algorithms::centrality {
namespace {

/// The most lanes, of so many bytes for each replica, that take about as much memory as the graph.
std::uint32_t lanes_that_fit(const DistributedGraph& graph, std::uint64_t bytes) {
  const std::uint64_t replicas = graph.size() + std::uint64_t{1};
  const std::uint64_t budget = std::max<std::uint64_t>(32 << 20, 8 * graph.arcs() + 64 * replicas);
  const auto lanes = std::clamp<std::uint64_t>(budget / (bytes * replicas), 2, Batch::most_lanes);
  return graph.worker().all_reduce(std::bit_floor(static_cast<std::uint32_t>(lanes)),
                                   [](std::uint32_t a, std::uint32_t b) { return std::min(a, b); });
}

}  // namespace

bool PathCentrality::step(Step<PathCentrality>& step) const {
  Total& total = step.total();
  total.vertices = step.graph.vertex_count();
  const std::uint64_t wanted = sources_among(total.vertices);
  if (wanted == 0) return false;
  if (step.number() == 0) total.searches_apart = reads_weights;
  open(step);

  Batch batch = next_batch(step);
  if (!total.searches_apart && !add_jointly(step, batch)) {
    total.searches_apart = true;
    step.workspace().joint = {};
    batch = next_batch(step);
  }
  if (total.searches_apart) add_apart(step, batch);
  for (const Batch::Source& source : batch.own) step.value(source.master).is_source = true;
  total.sources += batch.lanes;
  total.last = batch.last;
  step.report(
      static_cast<double>(total.sources) / static_cast<double>(wanted),
      fmt::format("it searches from {} vertices, and --samples {} would give an estimate in "
                  "less time",
                  wanted, std::clamp<std::uint64_t>(wanted / 10, 1, 1000)));
  return total.sources < wanted;
}

void PathCentrality::open(Step<PathCentrality>& step) const {
  Workspace& workspace = step.workspace();
  if (workspace.order) return;
  const std::uint64_t wanted = sources_among(step.graph.vertex_count());
  if (wanted > UINT32_MAX) throw InputError("a centrality takes under 2^32 sources; use --samples");
  workspace.weights = survey_weights(step.graph, reads_weights);
  if (measure == Measure::betweenness && workspace.weights.has_zero)
    throw InputError("betweenness --weighted needs weights above 0, and an edge weighs 0");
  const bool is_exact = wanted == step.graph.vertex_count();
  workspace.order = std::make_unique<SourceOrder>(
      step.graph, is_exact ? 0 : step.worker.random("sources").next(), wanted);
  workspace.separate = std::make_unique<SeparateSearches>(
      step.graph, reads_weights, workspace.weights, measure == Measure::betweenness);
}

Batch PathCentrality::next_batch(Step<PathCentrality>& step) const {
  const Total& total = step.total();
  std::uint32_t lanes = batch_size;
  if (lanes == 0 && total.searches_apart)
    lanes = lanes_that_fit(step.graph, step.workspace().separate->bytes_per_lane());
  else if (lanes == 0)
    lanes = measure == Measure::betweenness ? lanes_that_fit(step.graph, 12) : Batch::most_lanes;
  // So that a check, whose graphs are tiny, has steps to take snapshots between.
  if (batch_size == 0 && total.vertices < Batch::most_lanes)
    lanes = std::min(lanes, 2 + static_cast<std::uint32_t>(total.vertices / 4));
  const std::uint64_t left = sources_among(total.vertices) - total.sources;
  return step.workspace().order->take(
      total.last, static_cast<std::uint32_t>(std::min<std::uint64_t>(lanes, left)));
}

inline void PathCentrality::add_term(Value& value, double term, std::uint32_t sources) const {
  value.reached += sources;
  value.sum += measure == Measure::harmonic && term > 0 ? sources / term : sources * term;
}

bool PathCentrality::add_jointly(Step<PathCentrality>& step, const Batch& batch) const {
  const DistributedGraph& graph = step.graph;
  const std::uint64_t arcs = step.workspace().weights.arcs;
  if (measure == Measure::betweenness) {
    return step.workspace().joint.find(
        graph, batch, arcs, [&](LocalId v, double dependency) { step.value(v).sum += dependency; });
  }
  // A search that gives up must leave the values as they were.
  Array<Value> raised(graph.masters());
  graph.for_each(1, [&](LocalId v) { raised[raw(v)] = step.value(v); });
  double depth = -1;
  const auto add_level = [&](const Level& level, const LevelSize& /*size*/) {
    if (++depth == 0) return;
    step.worker.executor().for_ranges(level.size(), 16384, 2, [&](std::size_t i, std::size_t end) {
      for (; i < end; ++i)
        add_term(raised[raw(level[i].first)], depth, std::popcount(level[i].second));
    });
  };
  if (!search_jointly(graph, batch, arcs, add_level)) return false;
  graph.for_each(1, [&](LocalId v) { step.value(v) = raised[raw(v)]; });
  return true;
}

void PathCentrality::add_apart(Step<PathCentrality>& step, const Batch& batch) const {
  step.workspace().separate->run(batch, [&](std::uint32_t first, std::span<const double> terms) {
    for (std::uint32_t i = 0; i < terms.size(); ++i) {
      if (terms[i] != infinity) add_term(step.value(LocalId{first + i}), terms[i], 1);
    }
  });
}

double PathCentrality::output(const Value& value, const Total& total) const {
  if (value.sum == 0) return 0;
  const auto vertices = static_cast<double>(total.vertices);
  const auto others = static_cast<double>(total.sources - (value.is_source ? 1 : 0));
  if (measure == Measure::betweenness) return value.sum / (others * (vertices - 2));
  if (measure == Measure::harmonic) return value.sum * ((vertices - 1) / others);
  return value.reached / value.sum * (value.reached / others);
}

bool PathCentrality::accepts_graph(const WholeGraph& graph) const {
  const auto is_free = [](const WholeGraph::Edge& edge) { return edge.weight == 0; };
  return graph.size() <= most_reference_vertices &&
         (measure != Measure::betweenness || std::ranges::none_of(graph.edges, is_free));
}

std::vector<double> PathCentrality::reference(const WholeGraph& graph) const {
  if (samples != 0) return {};
  return by_all_pairs(graph, measure, std::vector<bool>(graph.size(), true));
}

std::vector<double> PathCentrality::answer(const WholeState<PathCentrality>& state) const {
  std::vector<double> outputs(samples == 0 ? state.size() : 0);
  for (std::size_t v = 0; v < outputs.size(); ++v)
    outputs[v] = output(state.values[v], state.total);
  return outputs;
}

std::string PathCentrality::check_end(const WholeState<PathCentrality>& state) const {
  if (samples == 0) return "";
  std::vector<bool> is_source(state.size());
  for (std::size_t v = 0; v < state.size(); ++v) is_source[v] = state.values[v].is_source;
  const std::uint64_t drawn = std::count(is_source.begin(), is_source.end(), true);
  if (drawn != sources_among(state.size())) return fmt::format("it drew {} sources", drawn);
  const std::vector<double> expected = by_all_pairs(state, measure, is_source);
  for (std::size_t v = 0; v < state.size(); ++v) {
    const double found = output(state.values[v], state.total);
    if (!(std::abs(found - expected[v]) <= 1e-9 * expected[v]))
      return fmt::format("vertex {} has {}, and its sources give {}", state.ids[v], found,
                         expected[v]);
  }
  return "";
}

}  // namespace weft::algorithms::centrality
