#include "cuts/vertex_parts.hpp"

#include "graph/dense_edges.hpp"

namespace weft {

VertexParts::VertexParts(std::uint32_t parts, Random random, std::optional<Table> table)
    : hash_{parts, random.stream("edge cut").next()}, table_(std::move(table)) {}

Array<std::uint32_t> VertexParts::parts_of(Messenger& messenger,
                                           const Array<std::uint64_t>& ids) const {
  Array<std::optional<std::uint32_t>> listed;
  if (table_) listed = look_up(messenger, *table_, ids);
  Array<std::uint32_t> parts(ids.size());
  messenger.executor().for_ranges(ids.size(), 65536, 2, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i)
      parts[i] = listed.empty() ? hash_(ids[i]) : listed[i].value_or(hash_(ids[i]));
  });
  return parts;
}

Router VertexParts::router_for(Messenger& messenger, const EdgeList& edges) const {
  if (!table_) {
    return route_each([hash = hash_](std::uint64_t source, std::uint64_t target) {
      return Route{hash(source), hash(target)};
    });
  }
  DenseEdges dense = dense_copy(messenger.executor(), edges);
  return [parts = parts_of(messenger, dense.ids), chunks = std::move(dense.edges)](
             std::size_t chunk, const EdgeChunk&, std::size_t first, std::span<Route> routes) {
    for (Route& route : routes) {
      const auto [source, target] = chunks[chunk].low[first++];
      route = {parts[source], parts[target]};
    }
  };
}

}  // namespace weft
