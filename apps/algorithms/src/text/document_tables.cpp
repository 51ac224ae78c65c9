#include "text/document_tables.hpp"

#include <numeric>

namespace weft::algorithms {

void write_documents(const GraphPart& graph, const std::vector<std::string>& names,
                     const TopicModel& model, FunctionRef<DocumentTopics(LocalId)> topics_of,
                     Results& results, std::size_t shown) {
  // Past this, a row for every topic of every document would far outweigh the input.
  constexpr std::size_t most_topics_in_full = 100;
  const std::size_t topics = model.topics.size();
  const std::vector<LocalId> documents = graph.masters_on(Side::source);
  const Heading document = Heading::of_ids("document");
  const Heading topic_heading{"topic", ColumnType::uint64};
  results.table(documents_table, {document, topic_heading, {"count", ColumnType::uint64}}, shown)
      .add_rows(documents, 1000, [&](LocalId master, RowWriter& rows) {
        for (const auto [topic, count] : topics_of(master).counts)
          rows.add(names[raw(master)], topic, count);
      });
  const auto add_probabilities = [&](LocalId master, RowWriter& rows) {
    const DocumentTopics own = topics_of(master);
    std::vector<double> counts(topics);
    for (const auto [topic, count] : own.counts) counts[topic] = count;
    const double mass =
        std::accumulate(counts.begin(), counts.end(), model.alpha * static_cast<double>(topics));
    for (std::uint32_t topic = 0; topic < topics; ++topic) {
      if (counts[topic] == 0 && topics > most_topics_in_full) continue;
      const double count = own.expected.empty() ? counts[topic] : own.expected[topic];
      rows.add(names[raw(master)], topic, (count + model.alpha) / mass);
    }
  };
  results
      .table(document_topics_table, {document, topic_heading, {"probability", ColumnType::float64}})
      .add_rows(documents, topics + 60 * std::min(topics, most_topics_in_full), add_probabilities);
}

}  // namespace weft::algorithms
