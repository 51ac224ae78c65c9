// The topics of new documents under a saved model. Every worker reads the whole model, and each
// document runs once. The output has the same model with these documents in place of its own.
#include "text/new_documents.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numeric>

#include "learning/planning.hpp"
#include "text/corpus.hpp"
#include "text/document_tables.hpp"
#include "text/perplexity.hpp"

namespace weft::algorithms {
namespace {

/// Whole counts with the same sum: the largest remainders are rounded up.
std::vector<TopicCount> rounded_counts(std::span<const double> expected, std::uint64_t tokens) {
  std::vector<TopicCount> counts;
  for (std::uint32_t topic = 0; topic < expected.size(); ++topic) {
    counts.push_back({topic, static_cast<std::uint32_t>(expected[topic])});
    tokens -= std::min<std::uint64_t>(tokens, counts.back().count);
  }
  std::ranges::sort(counts, {}, [&](TopicCount own) {
    return std::pair(own.count - expected[own.topic], own.topic);
  });
  for (std::size_t i = 0; i < std::min<std::uint64_t>(tokens, counts.size()); ++i)
    ++counts[i].count;
  std::erase_if(counts, [](TopicCount own) { return own.count == 0; });
  std::ranges::sort(counts, {}, [](TopicCount own) { return std::pair(~own.count, own.topic); });
  return {counts.begin(), counts.end()};
}

struct NewDocumentsProgram {
  struct Value {
    std::vector<double> expected;
    std::vector<TopicCount> counts;
    std::uint64_t tokens = 0;
    /// The tokens of words that the model lacks.
    std::uint64_t unseen = 0;
  };
  struct Known {
    TopicModel model;
    TopicMixer mixer;
    Corpus corpus;
    /// Of the replicas.
    std::vector<std::string> names{};
    /// By global id, the numbers of those that are words of the model.
    std::map<std::uint64_t, std::uint32_t> words{};
  };
  static constexpr bool reads_weights = true;
  static constexpr bool needs_edges_in_memory = true;

  Lda settings;
  std::shared_ptr<const Known> known{};
  std::uint64_t work_per_link = 1;

  void prepare(Input& input) {
    Executor& executor = input.worker().executor();
    TopicModel model = open_topic_model(input, settings);
    TopicMixer mixer(executor, model);
    Corpus corpus = load_corpus(input, settings, model.has_own_stop_words);
    const GraphPart& graph = *corpus.graph;
    Known all{std::move(model), std::move(mixer), std::move(corpus), graph.names()};
    executor.run(Work{200} * graph.size(), [&] {
      for (std::uint32_t v = 0; v < graph.size(); ++v) {
        const std::uint64_t id = graph.id(LocalId{v});
        const std::string* const spelling = spelling_of(all.names[v], all.corpus.vocabulary);
        if (side_of(id) == Side::source || spelling == nullptr) continue;
        if (const auto word = all.mixer.find(*spelling)) all.words.emplace(id, *word);
      }
    });
    if (input.worker().all_reduce(all.words.empty(), std::logical_and())) {
      throw InputError(settings.model +
                       ": the model has none of the input's words; give the same " +
                       "--vocabulary as in training, if any");
    }
    work_per_link = all.mixer.work_per_word();
    known = std::make_shared<const Known>(std::move(all));
  }

  Value init(const Vertex& /*vertex*/) const { return {}; }
  bool starts_active(const Vertex& vertex, const Value& /*value*/) const {
    return side_of(vertex.id()) == Side::source;
  }
  void update(Scope<NewDocumentsProgram>& scope) const {
    Value value;
    std::vector<WordCount> document;
    for (const auto link : scope.links()) {
      const auto word = known->words.find(link.id());
      const auto count = static_cast<std::uint64_t>(link.weight());
      const bool is_known = word != known->words.end();
      (is_known ? value.tokens : value.unseen) += count;
      if (is_known) document.push_back({word->second, count});
    }
    value.expected = known->mixer.expected_counts(document);
    value.counts = rounded_counts(value.expected, value.tokens);
    scope.write() = std::move(value);
  }
  std::uint32_t color(const Vertex& vertex) const { return color_of_side(vertex, Side::source); }
  double output(const Value& value) const { return value.expected.empty() ? 0 : value.expected[0]; }

  Summary conclude(const Ending<NewDocumentsProgram>& ending) const {
    constexpr std::size_t documents_shown = 3;
    const auto sum_of = [&](std::uint64_t Value::* field) {
      std::uint64_t sum = 0;
      ending.worker.executor().run(ending.graph.masters(), [&] {
        for (std::uint32_t v = 0; v < ending.graph.masters(); ++v)
          sum += ending.value(LocalId{v}).*field;
      });
      return ending.worker.all_reduce(sum, std::plus());
    };
    const Corpus& corpus = known->corpus;
    const TopicModel& model = known->model;
    const std::uint64_t tokens = sum_of(&Value::tokens);
    const std::uint64_t unseen = sum_of(&Value::unseen);
    Summary summary{{Figure::count("documents", corpus.sides.sources),
                     Figure::count("tokens", tokens), Figure::count("unseen", unseen)},
                    describe_topics(ending.worker.executor(), model, settings.top)};
    doubt_words(tokens, unseen, "the input", summary);
    if (model.is_guessed) {
      summary.warnings.push_back(
          fmt::format("{} does not have its priors, so this takes --alpha {} and --beta {}",
                      settings.model, model.alpha, model.beta));
    }
    score_documents(ending.worker.executor(), known->mixer, corpus.test, corpus.vocabulary,
                    settings.test, summary);
    const auto topics_of = [&](LocalId master) {
      return DocumentTopics{ending.value(master).counts, ending.value(master).expected};
    };
    write_documents(ending.graph, known->names, model, topics_of, ending.results, documents_shown);
    write_topic_model(model, ending.results);
    return summary;
  }
};

}  // namespace

Plan plan_new_documents(const Lda& settings, const Request& request) {
  if (request.iterations)
    throw InputError("with --model nothing is learnt; leave --iterations out");
  PlanOptions options = iterative<NewDocumentsProgram>(request);
  options.agreement = 0;
  return {NewDocumentsProgram{settings}, options};
}

}  // namespace weft::algorithms
