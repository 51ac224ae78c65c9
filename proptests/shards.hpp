// Loads graphs in the simulator and takes their shards apart, for the tests of cuts and atoms.
#pragma once

#include <algorithm>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include "harness.hpp"

namespace weft::testing {

inline std::vector<Shard> load_shards(const Setup& setup, sim::FileSystem& files,
                                      const LoadOptions& options) {
  std::vector<Shard> shards(setup.workers);
  sim::simulate(cluster_of(setup), files, [&](Runtime& runtime) {
    Messenger messenger(runtime);
    shards[raw(messenger.self())] = load_shard(messenger, options);
  });
  return shards;
}

inline std::vector<Shard> load_shards(const Setup& setup, const TestGraph& graph) {
  sim::FileSystem files;
  files.put("graph", bytes_of(text_of_graph(graph)));
  return load_shards(setup, files, options_for(setup, graph));
}

/// What shards hold together, which no cut may change.
struct WholeGraph {
  /// Source, target and weight. An undirected edge leads from its lower id.
  using Edges = std::multiset<std::tuple<GlobalId, GlobalId, double>>;

  /// As the rows of `in` have them, and as those of `out` do.
  Edges by_target;
  Edges by_source;
  /// Of each master: its id and degrees.
  std::multiset<std::tuple<GlobalId, std::uint32_t, std::uint32_t>> vertices;
  std::vector<std::string> names;
  std::vector<std::uint64_t> counts;
  bool rows_are_sorted = true;

  WholeGraph(const std::vector<Shard>& shards, Cut cut) {
    for (const Shard& shard : shards) {
      const LocalGraph& graph = shard.graph;
      add_edges(graph, graph.in, is_edge_cut(cut), by_target);
      add_edges(graph, graph.out, is_edge_cut(cut), by_source);
      for (std::uint32_t v = 0; v < graph.master_count; ++v)
        vertices.emplace(graph.ids[v], graph.in_degree(v), graph.out_degrees[v]);
      names.insert(names.end(), shard.names.names.begin(), shard.names.names.end());
    }
    const GraphFacts& facts = shards.front().facts;
    counts = {facts.vertices, facts.edges, facts.merged_edges, facts.dropped_loops,
              facts.directed ? 1U : 0U};
  }

  bool operator==(const WholeGraph&) const = default;

 private:
  /// Of an edge cut's two copies of an edge, `in` counts the one at the target's master and `out`
  /// the one at the source's, so both must be there.
  void add_edges(const LocalGraph& graph, const Adjacency& rows, bool is_cut, Edges& edges) {
    const bool is_in = &rows == &graph.in;
    for (std::uint32_t v = 0; v < graph.ids.size(); ++v) {
      rows_are_sorted &= std::ranges::is_sorted(rows.row(LocalId{v}));
      for (std::uint64_t arc = rows.offsets[v]; arc < rows.offsets[v + 1]; ++arc) {
        std::uint32_t source = is_in ? raw(rows.neighbors[arc]) : v;
        std::uint32_t target = is_in ? v : raw(rows.neighbors[arc]);
        if (!graph.directed) rows_are_sorted &= source <= target;
        if (!graph.directed && graph.ids[source] > graph.ids[target]) std::swap(source, target);
        if (is_cut && (is_in ? target : source) >= graph.master_count) continue;
        edges.emplace(graph.ids[source], graph.ids[target],
                      rows.weights.empty() ? 1 : rows.weights[arc]);
      }
    }
  }
};

/// On one worker, from text, which is the plainest way to load.
inline WholeGraph whole_graph(const TestGraph& graph) {
  return {load_shards({}, graph), Cut::grid};
}

inline double replication(const GraphFacts& facts) {
  return static_cast<double>(facts.replicas) / static_cast<double>(facts.vertices);
}

inline double balance(const GraphFacts& facts, std::uint32_t parts) {
  return static_cast<double>(facts.largest_shard_edges * parts) / static_cast<double>(facts.edges);
}

/// A square grid with its edges in order, so that a good cut is far better than a random one.
inline TestGraph sorted_mesh(int side) {
  TestGraph graph{{}, false};
  for (int v = 0; v < side * side; ++v) {
    if (v % side + 1 < side) graph.edges.push_back({std::to_string(v), std::to_string(v + 1)});
    if (v + side < side * side)
      graph.edges.push_back({std::to_string(v), std::to_string(v + side)});
  }
  return graph;
}

/// The message of the InputError that `call` throws, or nothing.
template <class Call>
std::string refusal_of(const Call& call) {
  try {
    call();
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

}  // namespace weft::testing
