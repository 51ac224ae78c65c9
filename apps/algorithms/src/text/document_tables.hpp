#pragma once

#include "text/topic_model.hpp"

namespace weft::algorithms {

struct DocumentTopics {
  /// Whole tokens, the commonest topic first.
  std::span<const TopicCount> counts;
  /// If not empty, the tokens that each topic is expected to have. Probabilities then follow these.
  std::span<const double> expected{};
};

/// Collective; blocks. `names` are the replicas', and tasks call `topics_of` for each document. If
/// results are not wanted, the summary shows `shown` documents.
void write_documents(const GraphPart& graph, const std::vector<std::string>& names,
                     const TopicModel& model, FunctionRef<DocumentTopics(LocalId)> topics_of,
                     Results& results, std::size_t shown = 0);

}  // namespace weft::algorithms
