#include "loaded_graph.hpp"

#include "shards.hpp"
#include "weft/core/check.hpp"

namespace weft::testing {

LoadedGraph LoadedGraph::sorted() const {
  LoadedGraph graph{directed, {}, lone};
  for (const auto& [source, target, weight] : edges) {
    const bool stays = directed || source < target;
    graph.edges.emplace(stays ? source : target, stays ? target : source, weight);
  }
  return graph;
}

std::ostream& operator<<(std::ostream& out, const LoadedGraph& graph) {
  for (const auto& [source, target, weight] : graph.edges)
    out << source << (graph.directed ? " > " : " - ") << target << " (" << weight << "); ";
  for (const std::string& id : graph.lone) out << id << "; ";
  return out;
}

LoadedGraph load_graph(const Setup& setup, sim::FileSystem& files, LoadOptions options) {
  options.input.weights = true;
  options.cut = setup.cut;
  const std::vector<Shard> shards = load_shards(setup, files, options);
  const WholeGraph whole(shards, setup.cut);
  check(whole.by_source == whole.by_target, "both ends have each edge");
  check(whole.vertices.size() == shards.front().facts.vertices, "each vertex has one master");
  const auto name_of = [&](GlobalId id) {
    return whole.names.empty() ? std::to_string(raw(id)) : whole.names.at(raw(id));
  };
  LoadedGraph graph{shards.front().facts.directed, {}};
  for (const auto& [source, target, weight] : whole.by_source)
    graph.edges.emplace(name_of(source), name_of(target), weight);
  for (const auto& [id, in, out] : whole.vertices) {
    if (in + out == 0) check(graph.lone.insert(name_of(id)).second, "a lone vertex is there once");
  }
  return graph.sorted();
}

LoadedGraph load_graph(const Setup& setup, const Files& files, LoadOptions options) {
  sim::FileSystem storage;
  const bool reads_all = options.input.paths.empty();
  for (const auto& [path, text] : files) {
    storage.put(path, bytes_of(text));
    if (reads_all) options.input.paths.push_back(path);
  }
  return load_graph(setup, storage, options);
}

}  // namespace weft::testing
