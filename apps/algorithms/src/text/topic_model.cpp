#include "text/topic_model.hpp"

#include <fmt/core.h>

#include <cmath>
#include <map>

#include "learning/saved_tables.hpp"

namespace weft::algorithms {
namespace {

std::optional<std::uint32_t> whole_number(std::string_view cell, double least, double most) {
  const std::optional<double> number = saved_number(cell);
  if (!number || *number != std::floor(*number) || *number < least || *number > most)
    return std::nullopt;
  return static_cast<std::uint32_t>(*number);
}

/// Blocks. Passes over keys that it does not know.
TopicModel read_topic_settings(const Worker& worker, const std::string& path) {
  TopicModel model;
  read_saved_rows(worker, path, "lda", [&](std::span<std::string> cells) {
    const std::optional<double> value = saved_number(cells.back());
    if (cells.size() != 2 || !value) return false;
    if (cells[0] == "topics")
      model.topics.resize(whole_number(cells[1], 1, max_topics).value_or(0));
    if (cells[0] == "alpha") model.alpha = *value;
    if (cells[0] == "beta") model.beta = *value;
    if (cells[0] == "words") model.words = *value;
    if (cells[0] == "own_stop_words") model.has_own_stop_words = *value != 0;
    return true;
  });
  if (model.topics.empty() || std::min(model.alpha, model.beta) < 1e-9 || model.words < 1)
    throw InputError(path + ": expected the rows topics, alpha, beta and words, all above 0");
  return model;
}

/// Blocks.
void read_topics(const Worker& worker, const std::string& path, TopicModel& model) {
  std::map<std::string, std::uint32_t> places;
  const std::size_t limit = model.is_guessed ? max_topics : model.topics.size();
  read_saved_rows(worker, path, "lda", [&](std::span<std::string> cells) {
    const auto topic = whole_number(cells.front(), 0, static_cast<double>(limit - 1));
    const auto count = whole_number(cells.back(), 1, UINT32_MAX);
    if (cells.size() != 3 || !topic || !count) return false;
    const auto [place, is_new] = places.try_emplace(cells[1], places.size());
    if (is_new) model.spellings.push_back(cells[1]);
    model.topics.resize(std::max<std::size_t>(model.topics.size(), *topic + 1));
    model.topics[*topic].members.push_back({place->second, *count});
    model.topics[*topic].tokens += *count;
    return true;
  });
  if (places.empty()) throw InputError(path + ": it has no rows");
  model.words = std::max(model.words, static_cast<double>(places.size()));
}

}  // namespace

void write_topic_model(const TopicModel& model, Results& results) {
  if (!results.are_wanted()) return;
  TableWriter& chances = results.table(
      topic_words_table,
      {{"topic", ColumnType::uint64}, {"word"}, {"probability", ColumnType::float64}});
  results.table(topic_settings_table, {{"key"}, {"value", ColumnType::float64}})
      .add_rows(300, [&](RowWriter& rows) {
        rows.add("topics", static_cast<double>(model.topics.size()));
        rows.add("alpha", model.alpha);
        rows.add("beta", model.beta);
        rows.add("words", model.words);
        rows.add("own_stop_words", model.has_own_stop_words ? 1.0 : 0.0);
      });
  TableWriter& counts = results.table(
      topics_table, {{"topic", ColumnType::uint64}, {"word"}, {"count", ColumnType::uint64}});
  for (std::uint32_t number = 0; number < model.topics.size(); ++number) {
    const Topic& topic = model.topics[number];
    chances.add_rows(60 * topic.members.size(), [&](RowWriter& rows) {
      for (const auto [word, count] : topic.members)
        rows.add(number, model.spellings[word], model.probability(topic, count));
    });
    counts.add_rows(30 * topic.members.size(), [&](RowWriter& rows) {
      for (const auto [word, count] : topic.members) rows.add(number, model.spellings[word], count);
    });
  }
}

std::string describe_topics(Executor& executor, const TopicModel& model, std::size_t top) {
  std::string text = "\ntopic     tokens  words\n";
  executor.run(10 * model.topics.size() * (10 + std::min(top, model.spellings.size())), [&] {
    for (std::size_t number = 0; number < model.topics.size(); ++number) {
      const Topic& topic = model.topics[number];
      text += fmt::format("{:>5} {:>10} ", number, topic.tokens);
      for (std::size_t i = 0; i < std::min(top, topic.members.size()); ++i)
        (text += ' ') += model.spellings[topic.members[i].word];
      text += '\n';
    }
  });
  return text;
}

TopicModel open_topic_model(Input& input, const Lda& settings) {
  const Worker& worker = input.worker();
  const std::string& folder = settings.model;
  const auto is_there = [&](const char* table) {
    return worker.files().status(table_in(folder, table)).kind == FileKind::file;
  };
  if (!is_there(topics_table))
    throw InputError(folder + ": there is no topics.tsv; give the folder that lda wrote");
  TopicModel model{settings.alpha, settings.beta, 0, !settings.stop_words.empty()};
  model.is_guessed = true;
  if (is_there(topic_settings_table) || lists_table(worker, folder, topic_settings_table)) {
    input.verify_tables(folder, {topic_settings_table, topics_table});
    model = read_topic_settings(worker, table_in(folder, topic_settings_table));
  } else if (lists_table(worker, folder, topics_table)) {
    input.verify_tables(folder, {topics_table});
  } else {
    refuse_cut_line(worker.files(), table_in(folder, topics_table));
  }
  read_topics(worker, table_in(folder, topics_table), model);
  return model;
}

}  // namespace weft::algorithms
