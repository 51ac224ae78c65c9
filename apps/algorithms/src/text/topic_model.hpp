// What `lda` learns, and the tables that store it. docs/text.md describes them.
#pragma once

#include <string>
#include <vector>

#include "weft/algorithms/text.hpp"

namespace weft::algorithms {

inline constexpr std::uint32_t max_topics = 65'536;

struct TopicCount {
  std::uint32_t topic = 0;
  std::uint32_t count = 0;
};

struct Topic {
  struct Member {
    /// Its place in `spellings`.
    std::uint32_t word = 0;
    std::uint32_t count = 0;
  };
  /// The commonest first.
  std::vector<Member> members{};
  std::uint64_t tokens = 0;
};

struct TopicModel {
  double alpha = 0;
  double beta = 0;
  /// With those of a vocabulary that no document has.
  double words = 0;
  bool has_own_stop_words = false;
  std::vector<Topic> topics{};
  std::vector<std::string> spellings{};
  /// Whether the folder had only counts, so that the first four come from the options.
  bool is_guessed = false;

  double probability(const Topic& topic, double count) const {
    return (count + beta) / (static_cast<double>(topic.tokens) + beta * words);
  }
};

inline constexpr const char* documents_table = "documents";
inline constexpr const char* document_topics_table = "document-topics";
inline constexpr const char* topic_words_table = "topic-words";
inline constexpr const char* coherence_table = "topic-coherence";
inline constexpr const char* topic_settings_table = "topic-settings";
inline constexpr const char* topics_table = "topics";

/// Blocks. Worker 0's model is the one that is written.
void write_topic_model(const TopicModel& model, Results& results);
/// Blocks. Each topic's first words, for people.
std::string describe_topics(Executor& executor, const TopicModel& model, std::size_t top);
/// Collective; blocks. Throws InputError if the folder `settings.model` is not whole.
TopicModel open_topic_model(Input& input, const Lda& settings);

}  // namespace weft::algorithms
