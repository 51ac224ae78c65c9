#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "graph/edge_list.hpp"
#include "weft/core/messenger.hpp"

namespace weft {

/// The parts that get an edge. They are the same if only one does.
struct Route {
  std::uint32_t first;
  std::uint32_t second;
};

/// Fills in the routes of a chunk's edges from `first` on. The chunk comes with its index in its
/// list. Tasks may call it.
using Router = std::function<void(std::size_t index, const EdgeChunk& chunk, std::size_t first,
                                  std::span<Route> routes)>;

/// For a `route_of(source, target)` that needs only the two ids.
template <class RouteOf>
Router route_each(RouteOf route_of) {
  return [route_of = std::move(route_of)](std::size_t, const EdgeChunk& chunk, std::size_t first,
                                          std::span<Route> routes) {
    for (std::size_t i = 0; i < routes.size(); ++i)
      routes[i] = route_of(chunk.source(first + i), chunk.target(first + i));
  };
}

/// Collective; blocks. Sends each edge to the workers of its route, a chunk a round, and leaves
/// those received in `edges`.
void shuffle_edges(Messenger& messenger, EdgeList& edges, const Router& router);

}  // namespace weft
