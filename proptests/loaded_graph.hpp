// A whole graph under the user's own ids, as the simulator loads it from files.
#pragma once

#include <set>
#include <tuple>

#include "harness.hpp"

namespace weft::testing {

struct LoadedGraph {
  using Edge = std::tuple<std::string, std::string, double>;

  bool directed = true;
  std::multiset<Edge> edges;
  /// Those without edges.
  std::set<std::string> lone{};

  /// With each undirected edge leading from the id that is first by bytes.
  LoadedGraph sorted() const;
  bool operator==(const LoadedGraph&) const = default;
};

std::ostream& operator<<(std::ostream& out, const LoadedGraph& graph);

/// With weights, and sorted.
LoadedGraph load_graph(const Setup& setup, sim::FileSystem& files, LoadOptions options);
/// Reads all of `files` unless the options name the inputs.
LoadedGraph load_graph(const Setup& setup, const Files& files, LoadOptions options = {});

}  // namespace weft::testing
