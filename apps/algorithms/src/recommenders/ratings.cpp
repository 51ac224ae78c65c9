#include "recommenders/ratings.hpp"

#include <fmt/core.h>

#include <cmath>

#include "recommenders/hold_out.hpp"

namespace weft::algorithms {
namespace {

// As PowerGraph's folders name them.
constexpr const char* scored_ending = ".validate";
constexpr const char* unscored_ending = ".predict";

/// Collective; blocks.
std::vector<Queries> read_queries(Input& input, const Reading& training, const std::string& test) {
  Reading reading{.content = Content::ratings};
  if (!input.is_drawn()) {
    reading.needs_nonnegative_weights = training.needs_nonnegative_weights;
    reading.times = training.times;
  }
  std::vector<Queries> all;
  const auto read = [&](const std::string& path, bool is_test) {
    Pairs pairs = input.read_pairs(path, reading, !input.is_drawn());
    const bool are_scored = is_test && pairs.has_weights;
    all.push_back({std::move(pairs), are_scored, is_test});
  };
  if (!test.empty()) read(test, true);
  for (const char* ending : {scored_ending, unscored_ending}) {
    for (const std::string& path : input.files_ending_in(ending)) {
      if (path != test) read(path, ending == scored_ending);
    }
  }
  return all;
}

/// Collective; blocks. The repeats of a pair lie side by side.
std::uint64_t count_distinct_pairs(const Worker& worker, const GraphPart& graph) {
  std::uint64_t own = 0;
  graph.for_each_block([&](const EdgeBlock& rated) {
    worker.executor().run(rated.edges(), [&] {
      for (std::uint32_t user = rated.begin(); user < rated.end(); ++user) {
        const std::span<const LocalId> items = rated.targets(LocalId{user});
        for (std::size_t i = 0; i < items.size(); ++i)
          own += i == 0 || items[i] != items[i - 1] ? 1 : 0;
      }
    });
  });
  return worker.all_reduce(own, std::plus());
}

/// Collective; blocks.
RatingFacts survey(const Worker& worker, const GraphPart& graph, const RatingNeeds& needs) {
  RatingFacts facts{count_sides(worker, graph)};
  facts.rows = graph.edge_count();
  facts.observations = needs.is_implicit ? count_distinct_pairs(worker, graph) : facts.rows;
  if (needs.time_bins > 0 && graph.has_times()) {
    facts.spread =
        spread_of(worker, graph, [](double w) { return double{TimedRating::in(w).rating}; });
    const Spread times =
        spread_of(worker, graph, [](double w) { return double{TimedRating::in(w).time}; });
    facts.bins = {times.lowest, times.highest, needs.time_bins};
  } else {
    facts.spread = spread_of(worker, graph, [](double weight) { return weight; });
  }
  if (std::max(-facts.spread.lowest, facts.spread.highest) > largest_rating)
    throw InputError("a rating is past 1e15; check --columns");
  if (facts.spread.deviation > 1 / largest_rating) facts.unit = facts.spread.deviation;
  return facts;
}

/// The weights, which lie on the heap, and all that the conclusion holds.
void add_model_needs(std::uint32_t rank, const RatingNeeds& needs,
                     const std::vector<Queries>& queries, Reading& reading) {
  constexpr std::uint64_t bytes_to_name_one = 100;
  const std::uint64_t weights = (rank + 1) * sizeof(float) + 16;
  reading.bytes_per_vertex += (needs.time_bins > 0 ? 4 : 2) * weights + bytes_to_name_one;
  if (!queries.empty() && needs.testing.top > 0) reading.bytes_per_vertex += 2 * weights;
  for (const Queries& part : queries) {
    reading.other_bytes += part.pairs.rows.size() * (sizeof(Pairs::Row) + sizeof(TestRow)) +
                           part.pairs.names.size() * (2 * weights + 2 * bytes_to_name_one);
  }
}

}  // namespace

RatingFacts load_ratings(Input& input, const RatingNeeds& needs, std::uint32_t rank) {
  const Testing& testing = needs.testing;
  Reading reading{.content = Content::ratings,
                  .needs_weights = !needs.is_implicit,
                  .needs_nonnegative_weights = needs.has_no_negatives,
                  .times = needs.time_bins > 0 || testing.split != Split::random,
                  .skipped_endings = {scored_ending, unscored_ending}};
  const auto queries =
      std::make_shared<const std::vector<Queries>>(read_queries(input, reading, testing.file));
  if (testing.hold_out > 0 && !queries->empty())
    throw InputError("the input has .validate or .predict files; leave --hold-out out");
  add_model_needs(rank, needs, *queries, reading);
  const GraphPart* graph = &input.load(reading);
  std::shared_ptr<const std::vector<TestUser>> held_out;
  if (testing.hold_out > 0) {
    SplitRatings split = split_ratings(input.worker(), *graph, testing, needs.time_bins > 0);
    if (split.is_empty && !input.is_drawn())
      throw InputError("--hold-out leaves no row to test on; raise it, or use more ratings");
    graph = &input.build(split.training);
    held_out = std::make_shared<const std::vector<TestUser>>(std::move(split.held_out));
  }
  RatingFacts facts = survey(input.worker(), *graph, needs);
  facts.held_out = held_out;
  facts.queries = queries;
  return facts;
}

std::string Fit::describe() const {
  if (ratings == 0) return "";
  return fmt::format("sweep {}, training RMSE {:.5g}", sweep,
                     std::sqrt(squares / static_cast<double>(ratings)));
}

}  // namespace weft::algorithms
