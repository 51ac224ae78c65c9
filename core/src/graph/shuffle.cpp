#include "graph/shuffle.hpp"

#include <algorithm>

#include "weft/core/check.hpp"
#include "weft/core/collectives.hpp"

namespace weft {
namespace {

constexpr std::size_t edges_per_task = 65536;

template <class Visit>
void for_each_worker(Route route, const Visit& visit) {
  visit(route.first);
  if (route.second != route.first) visit(route.second);
}

/// The chunk's edges by worker, each in its former order.
std::vector<EdgeChunk> divide(Executor& executor, std::size_t index, const EdgeChunk& chunk,
                              const Router& router, std::size_t workers) {
  const std::size_t tasks = (chunk.size() + edges_per_task - 1) / edges_per_task;
  Array<Route> routes(chunk.size());
  std::vector<std::vector<std::size_t>> next(tasks);
  executor.for_ranges(chunk.size(), edges_per_task, 4, [&](std::size_t begin, std::size_t end) {
    std::vector<std::size_t> counts(workers);
    const std::span<Route> own(&routes[begin], end - begin);
    router(index, chunk, begin, own);
    for (const Route route : own) {
      check(std::max(route.first, route.second) < workers, "a part is a worker");
      for_each_worker(route, [&](std::uint32_t worker) { ++counts[worker]; });
    }
    next[begin / edges_per_task] = std::move(counts);
  });

  std::vector<EdgeChunk> pieces(workers);
  for (std::size_t worker = 0; worker < workers; ++worker) {
    std::size_t size = 0;
    for (std::vector<std::size_t>& counts : next) size += std::exchange(counts[worker], size);
    pieces[worker].resize(size, !chunk.high.empty(), chunk.weights.form());
  }
  executor.for_ranges(chunk.size(), edges_per_task, 3, [&](std::size_t begin, std::size_t end) {
    std::vector<std::size_t>& places = next[begin / edges_per_task];
    for (std::size_t i = begin; i < end; ++i) {
      for_each_worker(routes[i], [&](std::uint32_t worker) {
        EdgeChunk& piece = pieces[worker];
        const std::size_t place = places[worker]++;
        piece.low[place] = chunk.low[i];
        if (!chunk.high.empty()) piece.high[place] = chunk.high[i];
        if (!chunk.weights.empty()) piece.weights.set(place, chunk.weights[i]);
      });
    }
  });
  return pieces;
}

EdgeChunk decode_piece(ByteView bytes) {
  auto piece = decode<EdgeChunk>(bytes);
  check((piece.high.empty() || piece.high.size() == piece.size()) &&
            (piece.weights.empty() || piece.weights.size() == piece.size()) &&
            (piece.weights.narrow.empty() || piece.weights.wide.empty()),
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

}  // namespace

void shuffle_edges(Messenger& messenger, EdgeList& edges, const Router& router) {
  if (messenger.workers() == 1) return;
  const std::uint64_t rounds = all_reduce(messenger, std::uint64_t{edges.size()}, std::ranges::max);
  check(rounds >= edges.size(), "each chunk has its round");
  for (std::size_t i = 0; i < rounds; ++i) {
    if (i == edges.size()) edges.emplace_back();
    auto pieces =
        divide(messenger.executor(), i, std::exchange(edges[i], {}), router, messenger.workers());
    edges[i] = trade(messenger, std::move(pieces));
  }
  std::erase_if(edges, [](const EdgeChunk& chunk) { return chunk.size() == 0; });
}

}  // namespace weft
