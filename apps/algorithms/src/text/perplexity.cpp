// Perplexity by document completion. A document's tokens are dealt into two halves, and each half
// is predicted from the topics of the other. No token helps to predict itself, so a model gains
// nothing by merely having more topics.
#include "text/perplexity.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numeric>

namespace weft::algorithms {
namespace {

double log_probability_by_halves(const TopicMixer& mixer, std::vector<WordCount> document) {
  std::ranges::sort(document, {}, &WordCount::word);
  std::array<std::vector<WordCount>, 2> halves;
  std::size_t turn = 0;
  for (const auto [word, count] : document) {
    halves.at(turn).push_back({word, count - count / 2});
    if (count > 1) halves.at(1 - turn).push_back({word, count / 2});
    turn ^= count % 2;
  }
  return mixer.log_probability(halves[0], mixer.expected_counts(halves[1])) +
         mixer.log_probability(halves[1], mixer.expected_counts(halves[0]));
}

}  // namespace

void score_documents(Executor& executor, const TopicMixer& mixer, const Pairs& test,
                     const Vocabulary& vocabulary, const std::string& path, Summary& summary) {
  if (test.rows.empty()) return;
  // Both are beside the names.
  std::vector<std::optional<std::uint32_t>> words;
  std::vector<std::vector<WordCount>> documents(test.names.size());
  std::uint64_t tokens = 0;
  std::uint64_t unseen = 0;
  executor.run(200 * test.names.size() + 5 * test.rows.size(), [&] {
    for (const auto& [side, name] : test.names) {
      const std::string* const spelling = spelling_of(name, vocabulary);
      words.push_back(side == Side::target && spelling ? mixer.find(*spelling) : std::nullopt);
    }
    for (const auto [document, place, weight] : test.rows) {
      const auto count = static_cast<std::uint64_t>(weight);
      const std::optional<std::uint32_t> word = words[place];
      (word ? tokens : unseen) += count;
      if (word) documents[document].push_back({*word, count});
    }
    std::erase_if(documents, [](const auto& document) { return document.empty(); });
  });
  if (tokens == 0) throw InputError(path + ": the model has none of its words");
  std::vector<double> terms(documents.size());
  executor.parallel_for(
      documents.size(), [&](std::size_t i) { return mixer.work_per_word() * documents[i].size(); },
      [&](std::size_t i) { terms[i] = log_probability_by_halves(mixer, std::move(documents[i])); });
  const double mean =
      std::accumulate(terms.begin(), terms.end(), 0.0) / static_cast<double>(tokens);
  summary.figures.push_back(Figure::real("test_perplexity", std::exp(-mean)));
  summary.figures.push_back(Figure::count("test_tokens", tokens));
  summary.figures.push_back(Figure::count("test_unseen", unseen));
  doubt_words(tokens, unseen, path, summary);
}

void doubt_words(std::uint64_t tokens, std::uint64_t unseen, const std::string& what,
                 Summary& summary) {
  if (unseen <= tokens) return;
  summary.warnings.push_back(
      fmt::format("the model lacks the words of {} of the {} tokens of {}; give the same "
                  "--vocabulary as in training, if any",
                  unseen, tokens + unseen, what));
}

}  // namespace weft::algorithms
