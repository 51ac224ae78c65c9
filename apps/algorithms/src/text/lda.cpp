#include "text/lda.hpp"

#include <fmt/core.h>

#include <map>

#include "learning/planning.hpp"

namespace weft::algorithms {
namespace {

constexpr std::uint32_t usual_lda_sweeps = 200;
constexpr std::uint32_t max_topics = 65'536;
// The counts of a word or a document have 32 bits.
constexpr double max_tokens = 4e9;
constexpr const char* documents_table = "documents";
constexpr const char* topics_table = "topics";

/// Collective; blocks.
void refuse_overflow(const Worker& worker, const GraphPart& graph) {
  std::vector<double> tokens(graph.size());
  double own = 0;
  graph.for_each_block([&](const EdgeBlock& block) {
    worker.executor().run(2 * block.edges(), [&] {
      for (std::uint32_t document = block.begin(); document < block.end(); ++document) {
        const std::span<const LocalId> words = block.targets(LocalId{document});
        const RowWeights counts = block.weights(LocalId{document});
        for (std::size_t i = 0; i < words.size(); ++i) {
          tokens[document] += counts[i];
          tokens[raw(words[i])] += counts[i];
        }
        own += tokens[document];
      }
    });
  });
  if (worker.all_reduce(own, std::plus()) <= max_tokens) return;
  // A word's edges may be on any worker.
  std::vector<std::vector<std::pair<std::uint64_t, double>>> parts(worker.count());
  for (std::uint32_t v = 0; v < graph.size(); ++v) {
    const std::uint64_t id = graph.id(LocalId{v});
    parts[mix(id) % parts.size()].emplace_back(id, tokens[v]);
  }
  std::map<std::uint64_t, double> sums;
  for (const auto& [id, part] : worker.exchange(std::move(parts))) {
    sums[id] += part;
    if (sums[id] > max_tokens)
      throw InputError("a word or a document has more than 4,000,000,000 tokens");
  }
}

struct Word {
  std::uint64_t id = 0;
  std::string spelling;
  std::vector<TopicCount> counts;
};

/// Blocks. Writes each topic's words, the commonest first, and returns the first few for people.
std::string write_topics(Executor& executor, std::vector<Word> words, const Lda& settings,
                         Results& results) {
  TableWriter& table = results.table(
      topics_table, {{"topic", ColumnType::uint64}, {"word"}, {"count", ColumnType::uint64}});
  std::vector<std::vector<std::pair<std::uint32_t, const Word*>>> members(settings.topics);
  executor.run(100 * words.size(), [&] {
    std::ranges::sort(words, {}, &Word::id);
    for (const Word& word : words) {
      for (const auto [topic, count] : word.counts) members[topic].emplace_back(count, &word);
    }
  });
  std::string text = "\ntopic     tokens  words\n";
  for (std::uint32_t topic = 0; topic < settings.topics; ++topic) {
    auto& ranked = members[topic];
    executor.run(30 * ranked.size(), [&] {
      std::ranges::stable_sort(ranked, std::greater(), [](auto& member) { return member.first; });
      std::uint64_t tokens = 0;
      std::string top;
      for (std::size_t i = 0; i < ranked.size(); ++i) {
        tokens += ranked[i].first;
        if (i < settings.top) (top += ' ') += ranked[i].second->spelling;
      }
      text += fmt::format("{:>5} {:>10} {}\n", topic, tokens, top);
    });
    if (!results.are_wanted()) continue;
    table.add_rows(30 * ranked.size(), [&](RowWriter& rows) {
      for (const auto& [count, word] : ranked) rows.add(topic, word->spelling, count);
    });
  }
  return text;
}

}  // namespace

void LdaProgram::prepare(Input& input) {
  const Worker& worker = input.worker();
  Reading reading{.content = Content::corpus, .needs_nonnegative_weights = true};
  if (!settings.stop_words.empty()) reading.stop_words = worker.read_lines(settings.stop_words);
  const GraphPart& graph = input.load(reading);
  refuse_overflow(worker, graph);
  sides = count_sides(worker, graph);
  vocabulary = std::make_shared<const Vocabulary>(
      settings.vocabulary.empty() ? Vocabulary()
                                  : read_vocabulary(worker, graph, settings.vocabulary));
  const auto words = std::max<std::uint64_t>(sides.targets, vocabulary->size());
  of_documents = {settings.alpha, static_cast<double>(settings.topics)};
  of_words = {settings.beta, static_cast<double>(words)};
  seed = worker.random("lda").next();
}

std::string LdaProgram::describe_total(const Total& total) const {
  if (total.runs < 2) return "";
  return fmt::format("sweep {}, log likelihood {:.0f}", total.runs - 1, log_likelihood(total));
}

Summary LdaProgram::conclude(const Ending<LdaProgram>& ending) const {
  const GraphPart& graph = ending.graph;
  const std::vector<std::string> names = graph.names();
  if (ending.results.are_wanted()) {
    TableWriter& table = ending.results.table(documents_table, {Heading::of_ids("document"),
                                                                {"topic", ColumnType::uint64},
                                                                {"count", ColumnType::uint64}});
    table.add_rows(graph.masters_on(Side::source), 1000, [&](LocalId document, RowWriter& rows) {
      for (const auto [topic, count] : ending.value(document).counts)
        rows.add(names[raw(document)], topic, count);
    });
  }
  std::vector<Word> words;
  ending.worker.executor().run(Work{100} * graph.masters(), [&] {
    for (const LocalId word : graph.masters_on(Side::target)) {
      const std::string& name = names[raw(word)];
      words.push_back({graph.id(word),
                       vocabulary->empty() ? name : vocabulary->at(std::stoull(name)),
                       ending.value(word).counts});
    }
  });
  words = ending.worker.gather_on_first(std::move(words));
  const Total& total = ending.total();
  const std::uint64_t tokens =
      std::accumulate(total.sizes.begin(), total.sizes.end(), std::uint64_t{0});
  return {{Figure::count("documents", sides.sources), Figure::count("words", sides.targets),
           Figure::count("tokens", tokens), Figure::real("log_likelihood", log_likelihood(total))},
          write_topics(ending.worker.executor(), std::move(words), settings, ending.results)};
}

}  // namespace weft::algorithms

namespace weft {

Description Lda::describe() {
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
                  {"--top", &top, "Words to print for each topic"}},
      .example = "articles/ --topics 50 -o model",
      .tables = {algorithms::documents_table, algorithms::topics_table}};
}

Plan Lda::plan(const Request& request) const {
  using namespace algorithms;
  require_within("--topics", topics, 1, max_topics);
  require_within("--alpha", alpha, 1e-9, 1e6);
  require_within("--beta", beta, 1e-9, 1e6);
  const PlanOptions options = iterative<LdaProgram>(request);
  Turns turns = turns_for(options, request, usual_lda_sweeps);
  ++turns.limit;
  turns.waits &= !bounds_staleness(options);
  return {LdaProgram{*this, turns, !bounds_staleness(options)}, options};
}

}  // namespace weft
