#include "graph/vertex_cut.hpp"

#include <algorithm>

#include "weft/core/check.hpp"
#include "weft/core/collectives.hpp"

namespace weft {
namespace {

constexpr std::size_t edges_per_task = 65536;

/// The chunk's edges by worker, each in its former order.
std::vector<EdgeChunk> divide(Executor& executor, const EdgeChunk& chunk, const VertexCut& cut,
                              std::size_t workers) {
  const std::size_t tasks = (chunk.size() + edges_per_task - 1) / edges_per_task;
  Array<WorkerId> owners(chunk.size());
  std::vector<std::vector<std::size_t>> next(tasks);
  executor.for_ranges(chunk.size(), edges_per_task, 4, [&](std::size_t begin, std::size_t end) {
    std::vector<std::size_t> counts(workers);
    for (std::size_t i = begin; i < end; ++i) {
      owners[i] = cut.worker_of(chunk.source(i), chunk.target(i));
      ++counts[raw(owners[i])];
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
      EdgeChunk& piece = pieces[raw(owners[i])];
      const std::size_t place = places[raw(owners[i])]++;
      piece.low[place] = chunk.low[i];
      if (!chunk.high.empty()) piece.high[place] = chunk.high[i];
      if (!chunk.weights.empty()) piece.weights[place] = chunk.weights[i];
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

}  // namespace

VertexCut::VertexCut(Messenger& messenger, const LoadOptions& options, const EdgeList& edges)
    : cut_(options.cut),
      directed_(options.directed),
      salt_(messenger.runtime().random.stream("vertex cut").next()) {
  if (cut_ == Cut::grid) degrees_ = DegreeSketch(messenger, edges, salt_);
  const std::uint32_t workers = messenger.workers();
  std::uint32_t rows = 1;
  while (rows * (rows + 1) < workers) ++rows;  // The nearest integer to the square root.
  for (std::uint32_t row = 0; row < rows; ++row) {
    const std::uint32_t first = workers * row / rows;
    const std::uint32_t cells = workers * (row + 1) / rows - first;
    rows_.insert(rows_.end(), cells, {first, cells});
  }
}

EdgeList shuffle_edges(Messenger& messenger, EdgeList edges, const LoadOptions& options) {
  const std::uint32_t workers = messenger.workers();
  if (workers == 1) return edges;
  const VertexCut cut(messenger, options, edges);
  Executor& executor = messenger.executor();
  edges.resize(all_reduce(messenger, std::uint64_t{edges.size()}, std::ranges::max));

  for (EdgeChunk& chunk : edges) {
    std::vector<EdgeChunk> pieces = divide(executor, std::exchange(chunk, {}), cut, workers);
    std::vector<Bytes> outgoing(workers);
    executor.parallel_for(
        workers, [&](std::size_t to) { return Work{pieces[to].size()}; },
        [&](std::size_t to) {
          if (to == raw(messenger.self()) || pieces[to].size() == 0) return;
          outgoing[to] = encode(std::exchange(pieces[to], {}));
        });
    const std::vector<Message> incoming = all_to_all(messenger, std::move(outgoing));
    executor.run(bytes_in(incoming) / 4 + pieces[raw(messenger.self())].size(), [&] {
      for (const Message& message : incoming)
        pieces[raw(message.from)] = decode_piece(message.body());
      chunk = concatenate(pieces);
    });
  }
  std::erase_if(edges, [](const EdgeChunk& chunk) { return chunk.size() == 0; });
  return edges;
}

}  // namespace weft
