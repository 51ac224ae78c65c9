#include "text/corpus.hpp"

#include <map>

namespace weft::algorithms {
namespace {

// The counts of a word or a document have 32 bits.
constexpr double max_tokens = 4e9;

/// Collective; blocks.
void refuse_overflow(const Worker& worker, const GraphPart& graph) {
  std::vector<double> tokens(graph.size());
  double own = 0;
  graph.for_each_block([&](const EdgeBlock& block) {
    worker.executor().run(2 * block.edges(), [&] {
      for (std::uint32_t document = block.begin(); document < block.end(); ++document) {
        const std::span<const LocalId> words = block.targets(LocalId{document});
        const RowWeights counts = block.weights(LocalId{document});
        for (std::size_t i = 0; i < words.size(); ++i) {
          tokens[document] += counts[i];
          tokens[raw(words[i])] += counts[i];
        }
        own += tokens[document];
      }
    });
  });
  if (worker.all_reduce(own, std::plus()) <= max_tokens) return;
  // A word's edges may be on any worker.
  std::vector<std::vector<std::pair<std::uint64_t, double>>> parts(worker.count());
  for (std::uint32_t v = 0; v < graph.size(); ++v) {
    const std::uint64_t id = graph.id(LocalId{v});
    parts[mix(id) % parts.size()].emplace_back(id, tokens[v]);
  }
  std::map<std::uint64_t, double> sums;
  for (const auto& [id, part] : worker.exchange(std::move(parts))) {
    sums[id] += part;
    if (sums[id] > max_tokens)
      throw InputError("a word or a document has more than 4,000,000,000 tokens");
  }
}

}  // namespace

Corpus load_corpus(Input& input, const Lda& settings, bool keeps_common_words) {
  const Worker& worker = input.worker();
  Reading reading{.content = Content::corpus, .needs_nonnegative_weights = true};
  if (keeps_common_words) reading.stop_words.emplace();
  if (!settings.stop_words.empty()) reading.stop_words = worker.read_lines(settings.stop_words);
  Corpus corpus;
  if (!settings.test.empty()) corpus.test = input.read_pairs(settings.test, reading, true);
  const GraphPart& graph = *(corpus.graph = &input.load(reading));
  refuse_overflow(worker, graph);
  corpus.sides = count_sides(worker, graph);
  if (!settings.vocabulary.empty())
    corpus.vocabulary = read_vocabulary(worker, graph, settings.vocabulary);
  return corpus;
}

}  // namespace weft::algorithms
