#include "text/lda.hpp"

#include <fmt/core.h>

#include "learning/planning.hpp"
#include "text/coherence.hpp"
#include "text/document_tables.hpp"
#include "text/new_documents.hpp"
#include "text/perplexity.hpp"

namespace weft::algorithms {
namespace {

constexpr std::uint32_t usual_lda_sweeps = 200;

struct Word {
  std::uint64_t id = 0;
  std::string spelling;
  std::vector<TopicCount> counts;
};

/// Collective; blocks. Scoring would find it too, but only after all the sweeps.
void refuse_foreign_test(const Corpus& corpus, const std::string& path) {
  const std::vector<std::optional<std::uint64_t>> ids = corpus.graph->find(corpus.test.names);
  const auto is_word = [](std::optional<std::uint64_t> id) {
    return id && side_of(*id) == Side::target;
  };
  if (std::ranges::none_of(ids, is_word))
    throw InputError(path + ": the input has none of its words");
}

/// Collective; blocks. On worker 0, all words in order of id.
std::vector<Word> gather_words(const Ending<LdaProgram>& ending,
                               const std::vector<std::string>& names,
                               const Vocabulary& vocabulary) {
  const GraphPart& graph = ending.graph;
  std::vector<Word> words;
  ending.worker.executor().run(Work{100} * graph.masters(), [&] {
    for (const LocalId word : graph.masters_on(Side::target)) {
      words.push_back(
          {graph.id(word), *spelling_of(names[raw(word)], vocabulary), ending.value(word).counts});
    }
  });
  words = ending.worker.gather_on_first(std::move(words));
  ending.worker.executor().run(50 * words.size(), [&] { std::ranges::sort(words, {}, &Word::id); });
  return words;
}

void add_words(const std::vector<Word>& words, TopicModel& model) {
  for (std::uint32_t place = 0; place < words.size(); ++place) {
    model.spellings.push_back(words[place].spelling);
    for (const auto [topic, count] : words[place].counts) {
      model.topics[topic].members.push_back({place, count});
      model.topics[topic].tokens += count;
    }
  }
  for (Topic& topic : model.topics)
    std::ranges::stable_sort(topic.members, std::greater(), &Topic::Member::count);
}

/// Collective; blocks. Writes each topic's coherence, and returns the mean.
double write_coherence(const Ending<LdaProgram>& ending, const TopicModel& model,
                       const std::vector<Word>& words, std::uint64_t documents) {
  std::vector<std::vector<std::uint64_t>> first_words;
  for (const Topic& topic : model.topics) {
    std::vector<std::uint64_t>& ids = first_words.emplace_back();
    for (std::size_t i = 0; i < std::min(words_for_coherence, topic.members.size()); ++i)
      ids.push_back(words[topic.members[i].word].id);
  }
  const std::vector<std::optional<double>> scores =
      coherence_of(ending.worker, ending.graph, std::move(first_words), documents);
  ending.results
      .table(coherence_table, {{"topic", ColumnType::uint64}, {"coherence", ColumnType::float64}})
      .add_rows(60 * scores.size(), [&](RowWriter& rows) {
        for (std::size_t topic = 0; topic < scores.size(); ++topic) {
          if (const std::optional<double>& score = scores[topic]) rows.add(topic, *score);
        }
      });
  double sum = 0;
  double scored = 0;
  for (const std::optional<double>& score : scores) {
    sum += score.value_or(0);
    scored += score ? 1 : 0;
  }
  return sum / std::max(1.0, scored);
}

}  // namespace

void LdaProgram::prepare(Input& input) {
  corpus = std::make_shared<const Corpus>(load_corpus(input, settings));
  if (!settings.test.empty()) refuse_foreign_test(*corpus, settings.test);
  of_documents = {settings.alpha, static_cast<double>(settings.topics)};
  of_words = {settings.beta, corpus->words()};
  seed = input.worker().random("lda").next();
}

std::string LdaProgram::describe_total(const Total& total) const {
  if (total.runs < 2) return "";
  return fmt::format("sweep {}, log likelihood {:.0f}", total.runs - 1, log_likelihood(total));
}

Summary LdaProgram::conclude(const Ending<LdaProgram>& ending) const {
  Executor& executor = ending.worker.executor();
  const std::vector<std::string> names = ending.graph.names();
  const std::vector<Word> words = gather_words(ending, names, corpus->vocabulary);
  TopicModel model{settings.alpha, settings.beta, corpus->words(), !settings.stop_words.empty(),
                   std::vector<Topic>(settings.topics)};
  executor.run(200 * words.size(), [&] { add_words(words, model); });
  const auto topics_of = [&](LocalId master) {
    return DocumentTopics{ending.value(master).counts};
  };
  write_documents(ending.graph, names, model, topics_of, ending.results);
  const SideCounts& sides = corpus->sides;
  const double coherence = write_coherence(ending, model, words, sides.sources);
  const Total& total = ending.total();
  const std::uint64_t tokens =
      std::accumulate(total.sizes.begin(), total.sizes.end(), std::uint64_t{0});
  Summary summary{
      {Figure::count("documents", sides.sources), Figure::count("words", sides.targets),
       Figure::count("tokens", tokens), Figure::real("log_likelihood", log_likelihood(total)),
       Figure::real("coherence", coherence)},
      describe_topics(executor, model, settings.top)};
  if (!corpus->test.rows.empty()) {
    score_documents(executor, TopicMixer(executor, model), corpus->test, corpus->vocabulary,
                    settings.test, summary);
  }
  write_topic_model(model, ending.results);
  return summary;
}

}  // namespace weft::algorithms

namespace weft {

Description Lda::describe() {
  using namespace algorithms;
  return {
      .name = "lda",
      .summary = "Find the topics of documents",
      .options = {{"--topics", &topics, "How many"},
                  {"--alpha", &alpha, "The prior count of each topic in a document"},
                  {"--beta", &beta, "The prior count of each word in a topic"},
                  {"--vocabulary", &vocabulary,
                   "The numbered words: one on each line, or gensim's dictionary as text", true},
                  {"--stop-words", &stop_words,
                   "A file of the words to leave out of plain text (default: common English ones)",
                   true},
                  {"--top", &top, "Words to print for each topic"},
                  {"--test", &test, "Documents to score by perplexity, written as the input is",
                   true},
                  {"--model", &model, "The folder of an earlier run: infer its topics in the input",
                   true}},
      .example = "articles/ --topics 50 -o model",
      .tables = {documents_table, document_topics_table, topic_words_table, coherence_table,
                 topic_settings_table, topics_table}};
}

Plan Lda::plan(const Request& request) const {
  using namespace algorithms;
  require_within("--topics", topics, 1, max_topics);
  require_within("--alpha", alpha, 1e-9, 1e6);
  require_within("--beta", beta, 1e-9, 1e6);
  if (!model.empty()) return plan_new_documents(*this, request);
  const PlanOptions options = iterative<LdaProgram>(request);
  Turns turns = turns_for(options, request, usual_lda_sweeps);
  ++turns.limit;
  turns.waits &= !bounds_staleness(options);
  return {LdaProgram{*this, turns, !bounds_staleness(options)}, options};
}

}  // namespace weft
