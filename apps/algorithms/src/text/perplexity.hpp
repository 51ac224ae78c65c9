#pragma once

#include "text/topic_mixer.hpp"
#include "text/vocabulary.hpp"

namespace weft::algorithms {

/// Blocks, and does nothing without rows, so on all workers but 0. Adds the figures of the
/// documents in `test`, whose words are numbers if there is a vocabulary. Throws InputError that
/// names `path` if the model has none of their words.
void score_documents(Executor& executor, const TopicMixer& mixer, const Pairs& test,
                     const Vocabulary& vocabulary, const std::string& path, Summary& summary);

/// Adds a warning if the model lacks the words of most tokens of `what`.
void doubt_words(std::uint64_t tokens, std::uint64_t unseen, const std::string& what,
                 Summary& summary);

}  // namespace weft::algorithms
