// Learning from text. Documents and phrases are columns of ids, and words and labels of text.
#pragma once

#include <cstdint>
#include <string>

#include "weft/plan.hpp"

namespace weft {

/// Latent Dirichlet allocation, for 200 sweeps or `iterations`. Its input is plain text, or edges
/// from a document to a word that weigh its count. Its tables, in which topics and counts are
/// uint64_t and other numbers doubles:
///
///   documents         `document`, `topic`, `count`
///   document-topics   `document`, `topic`, `probability`
///   topic-words       `topic`, `word`, `probability`
///   topic-coherence   `topic`, `coherence`; not with `model`
///   topic-settings    `key`, `value`
///   topics            `topic`, `word`, `count`
///
/// Figures: `documents`, `words`, `tokens`, `log_likelihood`, `coherence`; with `model`, instead
/// `documents`, `tokens`, `unseen`; with `test`, also `test_perplexity`, `test_tokens`,
/// `test_unseen`.
struct Lda {
  /// How many.
  std::uint32_t topics = 20;
  /// The prior count of each topic in a document.
  double alpha = 0.1;
  /// The prior count of each word in a topic.
  double beta = 0.01;
  /// A file of the numbered words, one on each line; or gensim's dictionary as text.
  std::string vocabulary{};
  /// A file of the words to leave out of plain text, in place of common English ones.
  std::string stop_words{};
  /// Words that the summary lists for each topic.
  std::uint32_t top = 10;
  /// Documents to score, written as the input is.
  std::string test{};
  /// The folder of an earlier run. Its topics stay as they are, and the input's are inferred.
  std::string model{};

  Description describe();
  Plan plan(const Request& request) const;
};

/// The types of phrases, from edges that lead from a phrase to a context and weigh their count.
/// Columns: `phrase`, `label`, `probability` (a double). Figures: `labelled`, `converged`.
struct Coem {
  /// A file of phrase and label. It is required.
  std::string labels{};
  /// The change in a probability that wakes the neighbours.
  double tolerance = 1e-6;
  /// Phrases that the summary lists for each label.
  std::uint32_t top = 10;

  Description describe();
  Plan plan(const Request& request) const;
};

}  // namespace weft
