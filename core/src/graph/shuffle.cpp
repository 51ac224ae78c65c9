#include "graph/shuffle.hpp"

#include <algorithm>

#include "graph/edge_cut.hpp"
#include "graph/vertex_cut.hpp"
#include "weft/core/check.hpp"
#include "weft/core/collectives.hpp"

namespace weft {
namespace {

constexpr std::size_t edges_per_task = 65536;

/// The workers that get an edge. They are the same if only one does.
struct Route {
  WorkerId first;
  WorkerId second;

  template <class Visit>
  void for_each(const Visit& visit) const {
    visit(raw(first));
    if (second != first) visit(raw(second));
  }
};

/// The chunk's edges by worker, each in its former order.
template <class RouteOf>
std::vector<EdgeChunk> divide(Executor& executor, const EdgeChunk& chunk, const RouteOf& route_of,
                              std::size_t workers) {
  const std::size_t tasks = (chunk.size() + edges_per_task - 1) / edges_per_task;
  Array<Route> routes(chunk.size());
  std::vector<std::vector<std::size_t>> next(tasks);
  executor.for_ranges(chunk.size(), edges_per_task, 4, [&](std::size_t begin, std::size_t end) {
    std::vector<std::size_t> counts(workers);
    for (std::size_t i = begin; i < end; ++i) {
      routes[i] = route_of(chunk.source(i), chunk.target(i));
      routes[i].for_each([&](std::uint32_t worker) { ++counts[worker]; });
    }
    next[begin / edges_per_task] = std::move(counts);
  });

  std::vector<EdgeChunk> pieces(workers);
  for (std::size_t worker = 0; worker < workers; ++worker) {
    std::size_t size = 0;
    for (std::vector<std::size_t>& counts : next) size += std::exchange(counts[worker], size);
    pieces[worker].resize(size, !chunk.high.empty(), !chunk.weights.empty());
  }
  executor.for_ranges(chunk.size(), edges_per_task, 3, [&](std::size_t begin, std::size_t end) {
    std::vector<std::size_t>& places = next[begin / edges_per_task];
    for (std::size_t i = begin; i < end; ++i) {
      routes[i].for_each([&](std::uint32_t worker) {
        EdgeChunk& piece = pieces[worker];
        const std::size_t place = places[worker]++;
        piece.low[place] = chunk.low[i];
        if (!chunk.high.empty()) piece.high[place] = chunk.high[i];
        if (!chunk.weights.empty()) piece.weights[place] = chunk.weights[i];
      });
    }
  });
  return pieces;
}

EdgeChunk decode_piece(ByteView bytes) {
  auto piece = decode<EdgeChunk>(bytes);
  check((piece.high.empty() || piece.high.size() == piece.size()) &&
            (piece.weights.empty() || piece.weights.size() == piece.size()),
        "the columns of an edge chunk are equally long");
  return piece;
}

/// Collective; blocks. Sends each worker its piece, and returns this worker's pieces as one.
EdgeChunk trade(Messenger& messenger, std::vector<EdgeChunk> pieces) {
  Executor& executor = messenger.executor();
  const std::uint32_t self = raw(messenger.self());
  std::vector<Bytes> outgoing(pieces.size());
  executor.parallel_for(
      pieces.size(), [&](std::size_t to) { return Work{pieces[to].size()}; },
      [&](std::size_t to) {
        if (to != self && pieces[to].size() > 0)
          outgoing[to] = encode(std::exchange(pieces[to], {}));
      });
  const std::vector<Message> incoming = all_to_all(messenger, std::move(outgoing));
  EdgeChunk chunk;
  executor.run(bytes_in(incoming) / 4 + pieces[self].size(), [&] {
    for (const Message& message : incoming)
      pieces[raw(message.from)] = decode_piece(message.body());
    chunk = concatenate(pieces);
  });
  return chunk;
}

template <class RouteOf>
void route_all(Messenger& messenger, EdgeList& edges, const RouteOf& route_of) {
  edges.resize(all_reduce(messenger, std::uint64_t{edges.size()}, std::ranges::max));
  for (EdgeChunk& chunk : edges) {
    auto pieces =
        divide(messenger.executor(), std::exchange(chunk, {}), route_of, messenger.workers());
    chunk = trade(messenger, std::move(pieces));
  }
  std::erase_if(edges, [](const EdgeChunk& chunk) { return chunk.size() == 0; });
}

}  // namespace

EdgeList shuffle_edges(Messenger& messenger, EdgeList edges, const LoadOptions& options) {
  if (messenger.workers() == 1) return edges;
  if (is_edge_cut(options.cut)) {
    const EdgeCut cut(messenger.workers(), messenger.runtime().random);
    route_all(messenger, edges, [&](std::uint64_t source, std::uint64_t target) {
      return Route{cut.master_of(source), cut.master_of(target)};
    });
  } else {
    const VertexCut cut(messenger, options, edges);
    route_all(messenger, edges, [&](std::uint64_t source, std::uint64_t target) {
      const WorkerId worker = cut.worker_of(source, target);
      return Route{worker, worker};
    });
  }
  return edges;
}

}  // namespace weft
