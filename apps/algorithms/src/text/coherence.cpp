// A topic's coherence is the mean, over the pairs of its first words, of their normalised pointwise
// mutual information in the documents. Each worker counts its own documents.
#include "text/coherence.hpp"

#include <cmath>
#include <map>

namespace weft::algorithms {
namespace {

/// The documents with two of a topic's words; on the diagonal, with one. Only the lower triangle.
using Together = std::array<std::uint64_t, words_for_coherence*(words_for_coherence + 1) / 2>;

constexpr std::size_t place_of_pair(std::size_t later, std::size_t earlier) {
  return later * (later + 1) / 2 + earlier;
}

/// Blocks.
std::vector<Together> count_together(Executor& executor, const GraphPart& graph,
                                     const std::vector<std::vector<std::uint64_t>>& first_words) {
  // A topic, and a word's rank in it.
  using Ranks = std::vector<std::pair<std::size_t, std::size_t>>;
  std::vector<Ranks> of_replicas(graph.size());
  executor.run(20 * (graph.size() + words_for_coherence * first_words.size()), [&] {
    std::map<std::uint64_t, Ranks> by_id;
    for (std::size_t topic = 0; topic < first_words.size(); ++topic) {
      for (std::size_t rank = 0; rank < first_words[topic].size(); ++rank)
        by_id[first_words[topic][rank]].emplace_back(topic, rank);
    }
    for (std::uint32_t v = 0; v < graph.size(); ++v) {
      if (auto found = by_id.extract(graph.id(LocalId{v}))) of_replicas[v].swap(found.mapped());
    }
  });
  std::vector<Together> counts(first_words.size());
  const auto count_document = [&](std::span<const LocalId> words, const RowWeights& tokens) {
    Ranks ranks;
    for (std::size_t i = 0; i < words.size(); ++i) {
      const Ranks& own = of_replicas[raw(words[i])];
      if (tokens[i] > 0) ranks.insert(ranks.end(), own.begin(), own.end());
    }
    std::ranges::sort(ranks);
    ranks.erase(std::ranges::unique(ranks).begin(), ranks.end());
    for (auto earlier = ranks.begin(); earlier != ranks.end(); ++earlier) {
      for (auto later = earlier; later != ranks.end() && later->first == earlier->first; ++later)
        ++counts[earlier->first][place_of_pair(later->second, earlier->second)];
    }
  };
  graph.for_each_block([&](const EdgeBlock& block) {
    executor.run(10 * block.edges(), [&] {
      for (std::uint32_t v = block.begin(); v < block.end(); ++v)
        count_document(block.targets(LocalId{v}), block.weights(LocalId{v}));
    });
  });
  return counts;
}

std::optional<double> mean_information(const Together& counts, std::size_t words,
                                       double documents) {
  if (words < 2) return std::nullopt;
  const auto share = [&](std::size_t later, std::size_t earlier) {
    return static_cast<double>(counts[place_of_pair(later, earlier)]) / documents;
  };
  double sum = 0;
  for (std::size_t i = 0; i < words; ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const double both = share(i, j);
      sum += both == 0 || both == 1 ? 2 * both - 1
                                    : std::log(share(i, i) * share(j, j)) / std::log(both) - 1;
    }
  }
  return 2 * sum / static_cast<double>(words * (words - 1));
}

}  // namespace

std::vector<std::optional<double>> coherence_of(const Worker& worker, const GraphPart& graph,
                                                std::vector<std::vector<std::uint64_t>> first_words,
                                                std::uint64_t documents) {
  if (worker.index() > 0) first_words.clear();
  first_words = worker.all_gather(first_words);
  const std::vector<Together> counts = worker.all_reduce(
      count_together(worker.executor(), graph, first_words),
      [](std::vector<Together> sums, const std::vector<Together>& more) {
        for (std::size_t topic = 0; topic < sums.size(); ++topic)
          std::ranges::transform(sums[topic], more[topic], sums[topic].begin(), std::plus());
        return sums;
      });
  std::vector<std::optional<double>> scores(counts.size());
  worker.executor().run(1000 * counts.size(), [&] {
    for (std::size_t topic = 0; topic < counts.size(); ++topic) {
      scores[topic] = mean_information(counts[topic], first_words[topic].size(),
                                       static_cast<double>(documents));
    }
  });
  return scores;
}

}  // namespace weft::algorithms
