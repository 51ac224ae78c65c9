#include "text/topic_mixer.hpp"

#include <cmath>
#include <numeric>

namespace weft::algorithms {

TopicMixer::TopicMixer(Executor& executor, const TopicModel& model) : alpha_(model.alpha) {
  executor.run(300 * model.spellings.size() + model.topics.size(), [&] {
    for (const std::string& spelling : model.spellings) numbers_[spelling] = 0;
    std::uint32_t next = 0;
    for (auto& [spelling, number] : numbers_) number = next++;
    std::vector<std::uint32_t> renumbered;
    renumbered.reserve(model.spellings.size());
    for (const std::string& spelling : model.spellings) renumbered.push_back(numbers_[spelling]);
    shares_.resize(numbers_.size());
    for (std::uint32_t number = 0; number < model.topics.size(); ++number) {
      const Topic& topic = model.topics[number];
      floors_.push_back(model.probability(topic, 0));
      for (const auto [word, count] : topic.members)
        shares_[renumbered[word]].push_back({number, floors_.back() * count / model.beta});
    }
  });
}

std::optional<std::uint32_t> TopicMixer::find(const std::string& spelling) const {
  const auto found = numbers_.find(spelling);
  return found == numbers_.end() ? std::nullopt : std::optional(found->second);
}

double TopicMixer::floor_under(std::span<const double> counts) const {
  double sum = 0;
  for (std::size_t topic = 0; topic < counts.size(); ++topic)
    sum += (counts[topic] + alpha_) * floors_[topic];
  return sum;
}

double TopicMixer::above_floor(std::uint32_t word, std::span<const double> counts) const {
  double sum = 0;
  for (const auto [topic, probability] : shares_[word])
    sum += (counts[topic] + alpha_) * probability;
  return sum;
}

std::vector<double> TopicMixer::expected_counts(std::span<const WordCount> document) const {
  constexpr int most_rounds = 1000;
  constexpr double least_move = 1e-6;
  std::vector<double> counts(floors_.size());
  std::vector<double> pulls(floors_.size());
  for (int round = 0; round < most_rounds; ++round) {
    const double floor = floor_under(counts);
    double on_floors = 0;
    for (const auto [word, count] : document) {
      const double pull = static_cast<double>(count) / (floor + above_floor(word, counts));
      on_floors += pull;
      for (const auto [topic, probability] : shares_[word]) pulls[topic] += pull * probability;
    }
    double tokens = 0;
    double moved = 0;
    for (std::size_t topic = 0; topic < counts.size(); ++topic) {
      const double next =
          (counts[topic] + alpha_) * (std::exchange(pulls[topic], 0) + on_floors * floors_[topic]);
      moved = std::max(moved, std::abs(next - std::exchange(counts[topic], next)));
      tokens += next;
    }
    if (moved <= least_move * tokens) break;
  }
  return counts;
}

double TopicMixer::log_probability(std::span<const WordCount> tokens,
                                   std::span<const double> expected) const {
  const double mass = std::accumulate(expected.begin(), expected.end(),
                                      alpha_ * static_cast<double>(expected.size()));
  const double floor = floor_under(expected);
  double sum = 0;
  for (const auto [word, count] : tokens)
    sum += static_cast<double>(count) * std::log((floor + above_floor(word, expected)) / mass);
  return sum;
}

}  // namespace weft::algorithms
