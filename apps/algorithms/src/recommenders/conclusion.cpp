// The last steps of a recommender: it scores the model, predicts, and writes the tables.
#include <cmath>
#include <map>
#include <numeric>

#include "recommenders/ratings.hpp"
#include "recommenders/test_scores.hpp"
#include "recommenders/test_users.hpp"

namespace weft::algorithms {
namespace {

/// One worker's part. Its calls are collective, and block.
class Finisher {
 public:
  Finisher(const Worker& worker, const GraphPart& graph, Results& results, const RatingNeeds& needs,
           const RatingFacts& facts, const Learned& learned)
      : worker_(worker),
        graph_(graph),
        results_(results),
        needs_(needs),
        facts_(facts),
        model_(learned.model) {
    const auto bias_unit = static_cast<float>(learned.unit);
    const auto in_ratings = [&](Weights weights) {
      for (float& weight : std::span(weights).subspan(1)) weight *= std::sqrt(bias_unit);
      weights[0] *= bias_unit;
      return weights;
    };
    weights_ =
        graph.share(200, [&](LocalId master) { return in_ratings(learned.weights_of(master)); });
    model_.unseen_user = in_ratings(model_.unseen_user);
    model_.unseen_item = in_ratings(model_.unseen_item);
    for (Weights& time : model_.times) time[0] *= bias_unit;
    model_.fitting.unit = learned.unit;
    model_.bins = facts.bins.value_or(TimeBins());
    model_.lowest = needs.is_implicit ? -largest_rating : facts.spread.lowest;
    model_.highest = needs.is_implicit ? largest_rating : facts.spread.highest;
  }

  Summary conclude() {
    const double train_rmse = training_error();
    Summary summary{{Figure::count("users", facts_.sides.sources),
                     Figure::count("items", facts_.sides.targets),
                     Figure::real("train_rmse", train_rmse)}};
    if (!std::isfinite(train_rmse))
      throw InputError("the model has diverged; raise --lambda or --prior, or lower any --step");
    if (!facts_.queries->empty()) predict(summary);
    score_test(summary);
    if (results_.are_wanted()) write();
    return summary;
  }

 private:
  void score_test(Summary& summary) {
    const std::uint32_t top = needs_.testing.top;
    std::vector<const Pairs*> files;
    for (const Queries& part : *facts_.queries) {
      if (part.are_test && top > 0) files.push_back(&part.pairs);
    }
    if (!facts_.held_out && files.empty()) return;
    const TestScores scores =
        score_users(worker_, graph_, {model_, weights_, facts_.held_out && facts_.bins, top},
                    facts_.held_out ? *facts_.held_out : test_users_of(worker_, graph_, files));
    if (facts_.held_out && scores.rows > 0) {
      const double rmse = std::sqrt(scores.squares / static_cast<double>(scores.rows));
      summary.figures.push_back(Figure::real("test_rmse", rmse));
      summary.figures.push_back(Figure::count("test_unseen", scores.unseen));
    }
    if (scores.users > 0) report_lists(scores, top, model_.fitting, summary);
  }

  double training_error() const {
    double own = 0;
    graph_.for_each_block([&](const EdgeBlock& rated) { own += squared_error(rated); });
    return std::sqrt(worker_.all_reduce(own, std::plus()) /
                     static_cast<double>(facts_.observations));
  }

  double squared_error(const EdgeBlock& rated) const {
    constexpr std::size_t rows_per_task = 256;
    const std::size_t rows = rated.end() - rated.begin();
    std::vector<double> sums(rows / rows_per_task + 1);
    const Work work = model_.unseen_user.size() * (1 + rated.edges() / (rows + 1));
    worker_.executor().for_ranges(
        rows, rows_per_task, work, [&](std::size_t begin, std::size_t end) {
          double sum = 0;
          for (std::size_t row = begin; row < end; ++row) {
            const auto user = static_cast<LocalId>(rated.begin() + row);
            const std::span<const LocalId> items = rated.targets(user);
            const RowWeights ratings = rated.weights(user);
            for (std::size_t i = 0; i < items.size(); ++i) {
              double weight = ratings[i];
              while (needs_.is_implicit && i + 1 < items.size() && items[i + 1] == items[i])
                weight += ratings[++i];
              const auto [bin, rating] = model_.unpack(weight, facts_.bins.has_value());
              const double score = model_.score(weights_[raw(user)], weights_[raw(items[i])], bin);
              const double error = rating - std::clamp(score, model_.lowest, model_.highest);
              sum += std::isfinite(score) ? error * error : HUGE_VAL;
            }
          }
          sums[begin / rows_per_task] = sum;
        });
    return std::accumulate(sums.begin(), sums.end(), 0.0);
  }

  /// On worker 0, beside the names. Those of an unseen one are empty.
  std::vector<Weights> fetch_weights(const std::vector<SidedName>& names) const {
    const std::vector<std::optional<std::uint64_t>> ids = graph_.find(names);
    std::vector<std::pair<std::uint64_t, Weights>> own;
    worker_.executor().run(100 * (ids.size() + graph_.masters()), [&] {
      std::map<std::uint64_t, std::uint64_t> places;
      for (std::size_t i = 0; i < ids.size(); ++i) {
        if (const std::optional<std::uint64_t>& id = ids[i]) places.emplace(*id, i);
      }
      for (std::uint32_t v = 0; v < graph_.masters(); ++v) {
        if (const auto place = places.find(graph_.id(LocalId{v})); place != places.end())
          own.emplace_back(place->second, weights_[v]);
      }
    });
    std::vector<Weights> found(names.size());
    for (auto& [place, weights] : worker_.gather_on_first(std::move(own)))
      found.at(place) = std::move(weights);
    return found;
  }

  void predict(Summary& summary) const {
    constexpr std::size_t rows_per_round = 65536;
    TableWriter& table = results_.table(
        predictions_table,
        {Heading::of_ids("user"), Heading::of_ids("item"), {"prediction", ColumnType::float32}});
    double squares = 0;
    std::uint64_t scored = 0;
    std::uint64_t unseen = 0;
    for (const Queries& part : *facts_.queries) {
      const Pairs& pairs = part.pairs;
      const std::vector<Weights> weights = fetch_weights(pairs.names);
      const auto predict_row = [&](const Pairs::Row& row) {
        const Weights& user = weights[row.source];
        const Weights& item = weights[row.target];
        const auto [bin, rating] = model_.unpack(row.weight, pairs.has_times);
        const double prediction = model_.predict(user.empty() ? model_.unseen_user : user,
                                                 item.empty() ? model_.unseen_item : item, bin);
        unseen += user.empty() || item.empty() ? 1 : 0;
        scored += part.are_scored ? 1 : 0;
        squares += part.are_scored ? (prediction - rating) * (prediction - rating) : 0;
        return static_cast<float>(prediction);
      };
      for (std::span rest(pairs.rows); !rest.empty();) {
        const std::span round = rest.first(std::min(rows_per_round, rest.size()));
        rest = rest.subspan(round.size());
        std::vector<float> predictions;
        worker_.executor().run(40 * round.size(), [&] {
          for (const Pairs::Row& row : round) predictions.push_back(predict_row(row));
        });
        if (!results_.are_wanted()) continue;
        table.add_rows(60 * round.size(), [&](RowWriter& rows) {
          for (std::size_t i = 0; i < round.size(); ++i)
            rows.add(pairs.names[round[i].source].name, pairs.names[round[i].target].name,
                     predictions[i]);
        });
      }
    }
    if (scored > 0) {
      summary.figures.push_back(
          Figure::real("test_rmse", std::sqrt(squares / static_cast<double>(scored))));
    }
    summary.figures.push_back(Figure::count("test_unseen", unseen));
  }

  void write() const {
    const std::vector<std::string> names = graph_.names();
    const std::size_t rank = model_.unseen_user.size() - 1;
    for (const Side side : {Side::source, Side::target}) {
      const bool is_user = side == Side::source;
      TableWriter& table = results_.table(is_user ? users_table : items_table,
                                          {Heading::of_ids(is_user ? "user" : "item"),
                                           {"bias", ColumnType::float32},
                                           {"factor", ColumnType::float32, rank}});
      table.add_rows(graph_.masters_on(side), 60 * (rank + 1),
                     [&](LocalId master, RowWriter& rows) {
                       const std::span weights(weights_[raw(master)]);
                       rows.add(names[raw(master)], weights.front(), weights.subspan(1));
                     });
    }
    TableWriter& table =
        results_.table(rated_table, {Heading::of_ids("user"), Heading::of_ids("item")});
    const Work work = 10 * (1 + graph_.edge_count() / facts_.sides.sources);
    graph_.for_each_block([&](const EdgeBlock& rated) {
      std::vector<LocalId> users;
      for (std::uint32_t v = rated.begin(); v < rated.end(); ++v) {
        if (side_of(graph_.id(LocalId{v})) == Side::source) users.push_back(LocalId{v});
      }
      table.add_rows(users, work, [&](LocalId user, RowWriter& rows) {
        const std::string_view name = names[raw(user)];
        for (const LocalId item : rated.targets(user)) rows.add(name, names[raw(item)]);
      });
    });
    write_model(model_, results_);
  }

  const Worker& worker_;
  const GraphPart& graph_;
  Results& results_;
  const RatingNeeds& needs_;
  const RatingFacts& facts_;
  RatingModel model_;
  /// Of each replica, in the units of the ratings.
  std::vector<Weights> weights_;
};

}  // namespace

Summary conclude_ratings(const Worker& worker, const GraphPart& graph, Results& results,
                         const RatingNeeds& needs, const RatingFacts& facts,
                         const Learned& learned) {
  return Finisher(worker, graph, results, needs, facts, learned).conclude();
}

}  // namespace weft::algorithms
