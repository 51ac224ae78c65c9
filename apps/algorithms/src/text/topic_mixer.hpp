// Finds the topics of a document while the topics stand still. Its shares of them are the fixed
// point of expectation maximisation, with `alpha` added to each expected count. The function that
// this climbs is concave, so there is one answer and no need to draw.
#pragma once

#include <map>
#include <optional>

#include "text/topic_model.hpp"

namespace weft::algorithms {

struct WordCount {
  /// As `TopicMixer::find` gives it.
  std::uint32_t word = 0;
  std::uint64_t count = 0;
};

class TopicMixer {
 public:
  /// Blocks.
  TopicMixer(Executor& executor, const TopicModel& model);

  /// Words are numbered in the order of their bytes.
  std::optional<std::uint32_t> find(const std::string& spelling) const;
  /// The tokens that each topic is expected to have.
  std::vector<double> expected_counts(std::span<const WordCount> document) const;
  /// Of these tokens, in a document with those `expected_counts`.
  double log_probability(std::span<const WordCount> tokens, std::span<const double> expected) const;
  /// Of `expected_counts`, for each distinct word.
  Work work_per_word() const { return 100 * (4 + std::min<Work>(floors_.size(), 20)); }

 private:
  /// What a word's count adds to its probability in a topic.
  struct Share {
    std::uint32_t topic;
    double probability;
  };

  /// For the topics weighted by count and prior: of a word that none has, and of `word`.
  double floor_under(std::span<const double> counts) const;
  double above_floor(std::uint32_t word, std::span<const double> counts) const;

  double alpha_;
  std::map<std::string, std::uint32_t> numbers_;
  std::vector<std::vector<Share>> shares_;
  /// In each topic, the probability of a word without a count.
  std::vector<double> floors_;
};

}  // namespace weft::algorithms
