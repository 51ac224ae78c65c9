// The input of `lda`, whether it learns topics or infers them.
#pragma once

#include "learning/statistics.hpp"
#include "text/vocabulary.hpp"
#include "weft/algorithms/text.hpp"

namespace weft::algorithms {

struct Corpus {
  /// Valid only during `prepare`.
  const GraphPart* graph = nullptr;
  SideCounts sides{};
  Vocabulary vocabulary{};
  /// The documents to score, if any.
  Pairs test{};

  double words() const {
    return static_cast<double>(std::max<std::uint64_t>(sides.targets, vocabulary.size()));
  }
};

/// Collective; blocks. Gives the run its graph. If it `keeps_common_words`, texts lose only the
/// stop words that the settings name.
Corpus load_corpus(Input& input, const Lda& settings, bool keeps_common_words = false);

}  // namespace weft::algorithms
