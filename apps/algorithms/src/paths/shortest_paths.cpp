// Distances from the nearest source along out-edges, in hops or by weight.
#include <algorithm>
#include <atomic>
#include <limits>

#include "exact.hpp"
#include "paths/delta_stepping.hpp"
#include "paths/plain_distances.hpp"
#include "paths/routes.hpp"

namespace weft {
namespace {

using algorithms::infinity;
using algorithms::source_option;

struct FromSource {
  VertexOption source;
  Description describe() { return {.options = {source_option(source)}}; }

  static constexpr Edges scatter_edges = Edges::out;
  static constexpr const char* column = "distance";

  std::vector<double> reference(const WholeGraph& graph) const {
    return algorithms::PlainDistances(graph).from_ids(source.ids());
  }
};

/// Bellman and Ford's method: a vertex whose distance fell offers it to its neighbours. Rounded
/// addition keeps order, so the least offer has the same bits in whatever order they come.
template <bool weighted>
struct Relaxation : FromSource {
  using Value = double;
  using Message = double;
  using ShardSolver = algorithms::DeltaStepping;
  static constexpr bool needs_nonnegative_weights = weighted;

  Value init(const Vertex& vertex) const { return source.contains(vertex.id()) ? 0 : infinity; }
  bool starts_active(const Vertex& /*vertex*/, Value distance) const { return distance == 0; }
  void apply(auto& vertex, Value& distance) const {
    const double offered = vertex.message().value_or(infinity);
    if (offered >= distance && !source.contains(vertex.id())) return;
    distance = std::min(distance, offered);
    vertex.scatter();
  }
  std::optional<Message> scatter(Value self, const Edge& edge, Value neighbor) const
    requires weighted
  {
    return offer(self + edge.weight, neighbor);
  }
  std::optional<Message> scatter(Value self, Value neighbor) const
    requires(!weighted)
  {
    return offer(self + 1, neighbor);
  }
  Message merge(Message a, Message b) const { return std::min(a, b); }

  static std::optional<Message> offer(double distance, Value known) {
    return distance < known ? std::optional(distance) : std::nullopt;
  }
};

/// Collective. Whether the graph is large and sparse, and nearly all its edges join ids that are
/// close. Its levels are then many and small.
bool is_road_like(const Worker& worker, const GraphPart& graph) {
  constexpr std::uint64_t least_vertices = 32768;
  constexpr std::uint64_t most_edges_a_vertex = 4;
  const std::uint64_t vertices = graph.vertex_count();
  if (vertices < least_vertices || graph.edge_count() > most_edges_a_vertex * vertices)
    return false;
  std::atomic<std::uint64_t> far = 0;
  graph.for_each_block([&](const EdgeBlock& block) {
    const auto count_far = [&](std::size_t begin, std::size_t end) {
      std::uint64_t count = 0;
      for (std::size_t row = begin; row < end; ++row) {
        const LocalId source{static_cast<std::uint32_t>(block.begin() + row)};
        for (const LocalId target : block.targets(source)) {
          const auto [low, high] = std::minmax({graph.id(source), graph.id(target)});
          count += high - low > vertices / 512 ? 1 : 0;
        }
      }
      far += count;
    };
    worker.executor().for_ranges(block.end() - block.begin(), 65536, 2 * most_edges_a_vertex,
                                 count_far);
  });
  return 16 * worker.all_reduce(far.load(), std::plus()) < graph.edge_count();
}

/// Each superstep reaches one more level, so a vertex needs to know only that it was woken.
struct BreadthFirst : FromSource {
  static constexpr std::uint32_t unreached = UINT32_MAX;

  using Value = std::uint32_t;
  static constexpr bool needs_supersteps = true;

  void prepare(Input& input) const {
    if (is_road_like(input.worker(), input.load({})))
      input.run_instead(Relaxation<false>{{source}});
  }

  Value init(const Vertex& /*vertex*/) const { return unreached; }
  bool starts_active(const Vertex& vertex, Value /*hops*/) const {
    return source.contains(vertex.id());
  }
  std::uint8_t share(const Vertex& /*vertex*/, Value hops) const {
    return hops == unreached ? 0 : 1;
  }
  bool settled(std::uint8_t reached) const { return reached != 0; }
  void apply(Update<BreadthFirst>& vertex, Value& hops) const {
    hops = static_cast<Value>(vertex.superstep());
    vertex.scatter();
  }
  double output(Value hops) const { return hops == unreached ? infinity : hops; }
};

Description describe_search(std::string name, std::string summary, auto& search) {
  return {std::move(name),
          std::move(summary),
          {source_option(search.source),
           {"--paths", &search.paths,
            "Also give each vertex's nearest source, and the vertex before it"},
           algorithms::target_option(search.target)},
          Preview::nearest};
}

}  // namespace

Description Bfs::describe() {
  return describe_search("bfs", "Count the hops from the nearest source to each vertex", *this);
}

Plan Bfs::plan(const Request& request) const {
  if (paths || target) return algorithms::plan_routes(source, target, false, request);
  return request.is_for_sync ? algorithms::exact(BreadthFirst{{source}}, request)
                             : algorithms::exact(Relaxation<false>{{source}}, request);
}

Description Sssp::describe() {
  return describe_search("sssp", "Find the shortest distances and paths from sources, by weight",
                         *this);
}

Plan Sssp::plan(const Request& request) const {
  if (paths || target) return algorithms::plan_routes(source, target, true, request);
  return algorithms::exact(Relaxation<true>{{source}}, request);
}

}  // namespace weft
