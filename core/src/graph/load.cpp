#include "weft/core/load.hpp"

#include <algorithm>
#include <limits>

#include "graph/build_rows.hpp"
#include "graph/shuffle.hpp"
#include "input/read_edges.hpp"
#include "weft/core/collectives.hpp"
#include "weft/core/replica_exchange.hpp"

namespace weft {
namespace {

/// Sends each mirror's local degrees to its master, which adds them up.
class DegreeColumn final : public Column {
 public:
  explicit DegreeColumn(LocalGraph& graph) : graph_(graph) {}

  void pack(std::span<const LocalId> vertices, Writer& out) const override {
    std::vector<Degrees> degrees;
    degrees.reserve(vertices.size());
    for (const LocalId vertex : vertices) degrees.push_back(local_degrees(vertex));
    out.put_each(std::span<const Degrees>(degrees));
  }

  void unpack(std::span<const LocalId> vertices, Reader& in) override {
    for (const LocalId vertex : vertices) {
      const auto more = in.take<Degrees>();
      set(vertex, {checked(std::uint64_t{graph_.in_degrees[raw(vertex)]} + more.in),
                   checked(std::uint64_t{graph_.out_degrees[raw(vertex)]} + more.out)});
    }
  }

  void start(LocalId master) { set(master, local_degrees(master)); }

 private:
  struct Degrees {
    std::uint32_t in;
    std::uint32_t out;
  };

  static std::uint32_t checked(std::uint64_t degree) {
    if (degree > std::numeric_limits<std::uint32_t>::max()) {
      throw InputError("a vertex has more than 4,294,967,295 edges in one direction");
    }
    return static_cast<std::uint32_t>(degree);
  }

  Degrees local_degrees(LocalId vertex) const {
    const std::uint64_t in = graph_.in.row(vertex).size();
    const std::uint64_t out = graph_.out.row(vertex).size();
    if (graph_.directed) return {checked(in), checked(out)};
    return {checked(in + out), checked(in + out)};
  }

  void set(LocalId master, Degrees degrees) {
    graph_.in_degrees[raw(master)] = degrees.in;
    graph_.out_degrees[raw(master)] = degrees.out;
  }

  LocalGraph& graph_;
};

void find_degrees(Messenger& messenger, Shard& shard, Cut cut) {
  LocalGraph& graph = shard.graph;
  graph.in_degrees.resize(graph.master_count);
  graph.out_degrees.resize(graph.master_count);
  DegreeColumn degrees(graph);
  const auto start = [&](std::size_t begin, std::size_t end) {
    for (auto v = static_cast<std::uint32_t>(begin); v < end; ++v) degrees.start(LocalId{v});
  };
  messenger.executor().for_ranges(graph.master_count, 65536, 2, start);
  if (is_edge_cut(cut)) return;
  ReplicaExchange(messenger, shard.groups, Toward::masters, nullptr, &degrees).finish();
}

GraphFacts add_facts(const GraphFacts& a, const GraphFacts& b) {
  return {a.vertices + b.vertices,         a.edges + b.edges,
          a.replicas + b.replicas,         std::max(a.largest_shard_edges, b.largest_shard_edges),
          a.merged_edges + b.merged_edges, a.dropped_loops + b.dropped_loops,
          a.held_edges + b.held_edges,     a.directed};
}

SortedEdges place_and_sort(Messenger& messenger, EdgeList edges, const LoadOptions& options,
                           Shard& shard) {
  const Placement placement =
      place_vertices(messenger, take_census(messenger.executor(), edges), options.cut, shard);
  return build_rows(messenger.executor(), std::move(edges), placement, options);
}

}  // namespace

Shard load_shard(Messenger& messenger, const LoadOptions& options) {
  auto [edges, names, input] = read_edges(messenger, options.input);
  Shard shard{{}, {}, std::move(names), std::move(input), {}};
  LocalGraph& graph = shard.graph;
  graph.directed = options.directed;

  SortedEdges sorted = place_and_sort(
      messenger, shuffle_edges(messenger, std::move(edges), options), options, shard);
  graph.in = std::move(sorted.rows);
  graph.out = transpose(messenger.executor(), graph.in);
  find_degrees(messenger, shard, options.cut);

  const GraphFacts own{graph.master_count,        sorted.kept_ends,   graph.ids.size(),
                       sorted.kept_ends,          sorted.merged_ends, sorted.loops,
                       graph.in.neighbors.size(), graph.directed};
  shard.facts = all_reduce(messenger, own, add_facts);
  shard.facts.edges /= 2;
  shard.facts.largest_shard_edges = (shard.facts.largest_shard_edges + 1) / 2;
  shard.facts.merged_edges /= 2;
  graph.total_vertices = shard.facts.vertices;
  return shard;
}

}  // namespace weft
