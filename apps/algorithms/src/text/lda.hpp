// Latent Dirichlet allocation by collapsed Gibbs sampling, as in the PowerGraph paper: documents
// and words hold counts by topic, and edges hold the topics of their tokens.
//
// A word draws the topics of all its tokens, with its own counts kept exact and the documents' as
// they were when the sweep began. Then each document counts its edges again. A draw costs as much
// as its document has topics, not as much as there are.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>

#include "learning/turns.hpp"
#include "text/corpus.hpp"
#include "text/token_topics.hpp"
#include "text/topic_model.hpp"

namespace weft::algorithms {

/// Unlike std::lgamma, it writes no global.
inline double log_gamma(double x) {
  int sign = 0;
  return ::lgamma_r(x, &sign);
}

/// The terms of a Dirichlet-multinomial's log probability.
class Dirichlet {
 public:
  Dirichlet() = default;
  Dirichlet(double prior, double size) : prior_(prior), mass_(prior * size) {
    for (std::size_t count = 0; count < small_.size(); ++count)
      small_[count] = log_gamma(static_cast<double>(count) + prior) - log_gamma(prior);
  }

  double prior() const { return prior_; }
  double mass() const { return mass_; }
  double of_member(std::uint32_t count) const {
    return count < small_.size() ? small_[count] : log_gamma(count + prior_) - log_gamma(prior_);
  }
  double of_group(std::uint64_t total) const {
    return log_gamma(mass_) - log_gamma(static_cast<double>(total) + mass_);
  }

 private:
  double prior_ = 1;
  double mass_ = 1;
  std::array<double, 64> small_{};
};

/// Draws topics for the tokens of one word.
class WordSampler {
 public:
  /// `sizes` are the tokens of each topic, as last counted.
  WordSampler(std::span<const TopicCount> own, std::span<const std::uint64_t> sizes,
              std::uint32_t topics, const Dirichlet& words, double alpha)
      : counts_(topics),
        others_(topics),
        liking_(topics),
        alpha_(static_cast<float>(alpha)),
        beta_(static_cast<float>(words.prior())) {
    for (const auto [topic, count] : own) counts_[topic] = count;
    for (std::uint32_t topic = 0; topic < topics; ++topic) {
      const std::uint64_t size =
          std::max<std::uint64_t>(sizes.empty() ? 0 : sizes[topic], counts_[topic]);
      others_[topic] =
          static_cast<float>(static_cast<double>(size - counts_[topic]) + words.mass());
      add(topic, 0);
    }
  }

  /// `document` counts the token under its `old` topic. `point` is uniform from 0 to 1.
  std::uint32_t redraw(std::uint32_t old, std::span<const TopicCount> document, float point) {
    // After a race, the edge may hold a topic that this word has not counted.
    add(old, counts_[old] > 0 ? -1 : 0);
    const float* const liking = liking_.data();
    std::array<float, 4> sums{};
    std::size_t i = 0;
    for (; i + sums.size() <= document.size(); i += sums.size()) {
      for (std::size_t lane = 0; lane < sums.size(); ++lane)
        sums[lane] +=
            static_cast<float>(document[i + lane].count) * liking[document[i + lane].topic];
    }
    for (; i < document.size(); ++i)
      sums[0] += static_cast<float>(document[i].count) * liking[document[i].topic];
    const float sparse = std::max(0.0F, (sums[0] + sums[1]) + (sums[2] + sums[3]) - liking[old]);
    point *= sparse + alpha_ * static_cast<float>(total_liking_);

    std::uint32_t topic = 0;
    if (point < sparse) {
      for (const TopicCount& entry : document) {
        topic = entry.topic;
        point -= static_cast<float>(entry.count - (topic == old ? 1 : 0)) * liking[topic];
        if (point < 0) break;
      }
    } else {
      point = (point - sparse) / alpha_;
      while (topic + 1 < liking_.size() && (point -= liking[topic]) >= 0) ++topic;
    }
    add(topic, 1);
    return topic;
  }

  const std::vector<std::uint32_t>& counts() const { return counts_; }

  void add(std::uint32_t topic, int change) {
    const auto count = static_cast<float>(counts_[topic] += change);
    const float liking = (count + beta_) / (count + others_[topic]);
    total_liking_ += double{liking} - std::exchange(liking_[topic], liking);
  }

 private:
  std::vector<std::uint32_t> counts_;
  /// The denominator of `liking_`, less this word's tokens.
  std::vector<float> others_;
  /// The chance of this word in each topic.
  std::vector<float> liking_;
  double total_liking_ = 0;
  float alpha_;
  float beta_;
};

struct LdaProgram {
  struct Value {
    /// The commonest topic first.
    std::vector<TopicCount> counts;
    std::uint32_t runs = 0;
    /// Its terms of the log likelihood.
    double likelihood = 0;
  };
  using EdgeValue = TokenTopics;
  struct Total {
    /// The tokens of each topic. One document's stay a short list until they are added up.
    std::vector<std::uint64_t> sizes;
    std::vector<TopicCount> document;
    double likelihood = 0;
    std::uint32_t runs = 0;
  };
  static constexpr Writes writes = Writes::edges;
  static constexpr std::uint64_t work_per_link = 40;
  static constexpr bool needs_edges_in_memory = true;
  static constexpr CheckLimits check_limits{
      .max_vertices = 50, .min_weight = 1, .whole_weights = true};

  Lda settings{};
  /// The first run of each vertex is the random start.
  Turns turns{};
  bool consistent_total = true;
  /// The rest is set by `prepare`.
  Dirichlet of_documents{};
  Dirichlet of_words{};
  std::uint64_t seed = 0;
  std::shared_ptr<const Corpus> corpus{};

  void prepare(Input& input);
  std::string describe_total(const Total& total) const;
  Summary conclude(const Ending<LdaProgram>& ending) const;

  Value init(const Vertex& /*vertex*/) const { return {}; }
  EdgeValue init_edge(std::uint64_t /*document*/, std::uint64_t /*word*/, const Edge& edge) const {
    return TokenTopics(static_cast<std::size_t>(edge.weight));
  }
  std::uint32_t color(const Vertex& vertex) const { return color_of_side(vertex, Side::target); }

  void update(Scope<LdaProgram>& scope) const {
    if (!turns.has_come(scope, Side::target)) return;
    side_of(scope.id()) == Side::source ? count_document(scope) : sample_word(scope);
    turns.pass(scope);
  }

  void count_document(Scope<LdaProgram>& scope) const {
    constexpr std::size_t lookahead = 16;
    std::vector<std::uint32_t> counts(settings.topics);
    std::uint64_t length = 0;
    const auto links = scope.links();
    for (std::size_t i = 0; i < links.size(); ++i) {
      if (i + lookahead < links.size()) __builtin_prefetch(&links[i + lookahead].edge());
      const TokenTopics& tokens = links[i].edge();
      for (const std::uint16_t topic : std::span(tokens.data(), tokens.size())) ++counts[topic];
      length += tokens.size();
    }
    keep(scope.write(), counts, of_documents);
    scope.write().likelihood += of_documents.of_group(length);
  }

  void sample_word(Scope<LdaProgram>& scope) const {
    constexpr std::size_t lookahead = 4;
    const std::uint32_t runs = scope.value().runs;
    RandomStream random = stream_for(seed, scope.id(), runs);
    WordSampler sampler(scope.value().counts, scope.total().sizes, settings.topics, of_words,
                        of_documents.prior());
    const auto links = scope.links();
    for (std::size_t i = 0; i < links.size(); ++i) {
      if (i + 2 * lookahead < links.size()) __builtin_prefetch(&links[i + 2 * lookahead].value());
      if (i + lookahead < links.size()) {
        const std::vector<TopicCount>& soon = links[i + lookahead].value().counts;
        for (std::size_t at = 0; at < soon.size(); at += 8) __builtin_prefetch(&soon[at]);
      }
      const std::span<const TopicCount> document = links[i].value().counts;
      TokenTopics& tokens = links[i].write_edge();
      for (std::uint16_t& topic : std::span(tokens.data(), tokens.size())) {
        if (runs == 0) {
          sampler.add(topic = static_cast<std::uint16_t>(random.below(settings.topics)), 1);
        } else {
          const float point = static_cast<float>(random.next() >> 40) * 0x1p-24F;
          topic = static_cast<std::uint16_t>(sampler.redraw(topic, document, point));
        }
      }
    }
    keep(scope.write(), sampler.counts(), of_words);
  }

  static void keep(Value& value, const std::vector<std::uint32_t>& counts, const Dirichlet& prior) {
    const std::size_t used = counts.size() - std::ranges::count(counts, 0);
    if (2 * used < value.counts.capacity()) release(value.counts);
    value.counts.clear();
    value.counts.reserve(used);
    value.likelihood = 0;
    for (std::uint32_t topic = 0; topic < counts.size(); ++topic) {
      if (counts[topic] == 0) continue;
      value.counts.push_back({topic, counts[topic]});
      value.likelihood += prior.of_member(counts[topic]);
    }
    std::ranges::sort(value.counts, {}, [](TopicCount entry) {
      return std::uint64_t{~entry.count} << 32 | entry.topic;
    });
  }

  Total map(const Vertex& vertex, const Value& value) const {
    if (side_of(vertex.id()) == Side::target)
      return {.likelihood = value.likelihood, .runs = value.runs};
    return {{}, value.counts, value.likelihood, value.runs};
  }
  Total combine(Total a, const Total& b) const {
    a.sizes.resize(settings.topics);
    for (const auto [topic, count] : std::exchange(a.document, {})) a.sizes[topic] += count;
    for (const auto [topic, count] : b.document) a.sizes[topic] += count;
    for (std::size_t topic = 0; topic < b.sizes.size(); ++topic) a.sizes[topic] += b.sizes[topic];
    a.likelihood += b.likelihood;
    a.runs = std::max(a.runs, b.runs);
    return a;
  }
  /// Of the words and their topics together.
  double log_likelihood(const Total& total) const {
    double sum = total.likelihood;
    for (const std::uint64_t size : total.sizes) sum += of_words.of_group(size);
    return sum;
  }
  double output(const Value& value) const { return value.likelihood; }
};

}  // namespace weft::algorithms
