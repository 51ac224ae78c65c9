// Each user is scored at its master, which has the items to leave out. Only the items' weights go
// to every worker, and the training rows stay where they are.
#include "recommenders/test_scores.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numeric>

#include "recommenders/catalog.hpp"
#include "recommenders/test_users.hpp"

namespace weft::algorithms {
namespace {

constexpr double steps_per_unit = 0x1p30;

/// Places among all items, ascending.
using ItemRows = std::vector<std::uint32_t>;

ListQuality add_qualities(const ListQuality& a, const ListQuality& b) {
  return {a.hits + b.hits, a.recall + b.recall, a.ndcg + b.ndcg};
}

TestScores add_scores(const TestScores& a, const TestScores& b) {
  return {a.users + b.users,
          add_qualities(a.of_model, b.of_model),
          add_qualities(a.of_popularity, b.of_popularity),
          a.rows + b.rows,
          a.unseen + b.unseen,
          a.squares + b.squares};
}

/// Tasks may call its const members.
class UserScorer {
 public:
  /// Collective; blocks.
  UserScorer(const Worker& worker, const GraphPart& graph, const TestedModel& tested)
      : tested_(tested), catalog_(tested.model), rows_of_replicas_(graph.size()) {
    const std::size_t width = tested.model.unseen_user.size();
    worker.executor().run(width * graph.masters(), [&] {
      for (const LocalId item : graph.masters_on(Side::target))
        items_.emplace_back(graph.id(item), tested.weights[raw(item)]);
    });
    items_ = worker.all_gather(items_);
    worker.executor().run((30 + width) * (items_.size() + graph.size()), [&] {
      std::ranges::sort(items_, {}, &Item::first);
      for (const auto& [id, weights] : items_) catalog_.add(weights);
      for (std::uint32_t v = 0; v < graph.size(); ++v)
        rows_of_replicas_[v] = row_of(graph.id(LocalId{v})).value_or(0);
      if (tested.top > 0) for_newcomers_ = best_for(tested.model.unseen_user, {});
    });
    rank_by_popularity(worker, graph);
  }

  Work work() const { return 100 + (tested_.top > 0 ? catalog_.work() : 0); }

  ItemRows rows_of(std::span<const LocalId> items) const {
    ItemRows rows;
    for (const LocalId item : items) rows.push_back(rows_of_replicas_[raw(item)]);
    std::ranges::sort(rows);
    rows.erase(std::ranges::unique(rows).begin(), rows.end());
    return rows;
  }

  /// `weights` is null for a user that training never saw.
  TestScores score(const TestUser& user, const Weights* weights, const ItemRows& rated) const {
    const RatingModel& model = tested_.model;
    TestScores scores{.rows = user.rows.size()};
    std::vector<std::uint64_t> chosen;
    for (const auto [item, weight] : user.rows) {
      const std::optional<std::uint32_t> row = row_of(item);
      const auto [bin, rating] = model.unpack(weight, tested_.rows_have_times);
      const double error =
          rating - model.predict(weights != nullptr ? *weights : model.unseen_user,
                                 row ? items_[*row].second : model.unseen_item, bin);
      scores.squares += error * error;
      scores.unseen += weights == nullptr || !row ? 1 : 0;
      if (!model.fitting.is_implicit || rating > 0) chosen.push_back(item);
    }
    if (tested_.top == 0 || chosen.empty()) return scores;
    std::ranges::sort(chosen);
    chosen.erase(std::ranges::unique(chosen).begin(), chosen.end());
    scores.users = 1;
    scores.of_model =
        quality_of(weights != nullptr ? best_for(*weights, rated) : for_newcomers_, chosen);
    scores.of_popularity = quality_of(most_popular(rated), chosen);
    return scores;
  }

 private:
  using Item = std::pair<std::uint64_t, Weights>;

  std::optional<std::uint32_t> row_of(std::uint64_t id) const {
    const auto found = std::ranges::lower_bound(items_, id, {}, &Item::first);
    if (found == items_.end() || found->first != id) return std::nullopt;
    return static_cast<std::uint32_t>(found - items_.begin());
  }

  /// Collective; blocks. By their counts of users.
  void rank_by_popularity(const Worker& worker, const GraphPart& graph) {
    using Counts = std::vector<std::uint64_t>;
    Counts users(items_.size());
    graph.for_each_block([&](const EdgeBlock& block) {
      worker.executor().run(10 * block.edges(), [&] {
        for (std::uint32_t v = block.begin(); v < block.end(); ++v) {
          for (const std::uint32_t row : rows_of(block.targets(LocalId{v}))) ++users[row];
        }
      });
    });
    users = worker.all_reduce(users, [](Counts sum, const Counts& more) {
      std::ranges::transform(sum, more, sum.begin(), std::plus());
      return sum;
    });
    worker.executor().run(20 * users.size(), [&] {
      by_popularity_.resize(users.size());
      std::iota(by_popularity_.begin(), by_popularity_.end(), 0);
      std::ranges::sort(by_popularity_, {},
                        [&](std::uint32_t row) { return std::pair(~users[row], row); });
    });
  }

  std::vector<std::uint32_t> best_for(const Weights& user, const ItemRows& rated) const {
    std::vector<std::uint32_t> list;
    for (const Pick pick : catalog_.best(user, rated, tested_.top)) list.push_back(pick.item);
    return list;
  }

  std::vector<std::uint32_t> most_popular(const ItemRows& rated) const {
    std::vector<std::uint32_t> list;
    for (const std::uint32_t row : by_popularity_) {
      if (list.size() == tested_.top) break;
      if (!std::ranges::binary_search(rated, row)) list.push_back(row);
    }
    return list;
  }

  /// `chosen` are ids, ascending.
  ListQuality quality_of(const std::vector<std::uint32_t>& list,
                         const std::vector<std::uint64_t>& chosen) const {
    const auto gain_at = [](std::size_t place) {
      return 1 / std::log2(static_cast<double>(place + 2));
    };
    const auto steps = [](double share) {
      return static_cast<std::uint64_t>(std::llround(share * steps_per_unit));
    };
    std::uint64_t hits = 0;
    double gain = 0;
    for (std::size_t place = 0; place < list.size(); ++place) {
      if (!std::ranges::binary_search(chosen, items_[list[place]].first)) continue;
      ++hits;
      gain += gain_at(place);
    }
    double ideal = 0;
    for (std::size_t place = 0; place < std::min<std::size_t>(chosen.size(), tested_.top); ++place)
      ideal += gain_at(place);
    return {hits, steps(static_cast<double>(hits) / static_cast<double>(chosen.size())),
            steps(gain / ideal)};
  }

  const TestedModel& tested_;
  /// In order of id.
  std::vector<Item> items_;
  Catalog catalog_;
  std::vector<std::uint32_t> rows_of_replicas_;
  std::vector<std::uint32_t> by_popularity_;
  std::vector<std::uint32_t> for_newcomers_;
};

}  // namespace

TestScores score_users(const Worker& worker, const GraphPart& graph, const TestedModel& tested,
                       std::vector<TestUser> users) {
  constexpr std::size_t users_per_task = 16;
  users = send_to_masters(worker, graph, std::move(users));
  const UserScorer scorer(worker, graph, tested);
  Executor& executor = worker.executor();
  executor.run(20 * users.size(), [&] { std::ranges::sort(users, {}, &TestUser::id); });
  std::vector<TestScores> scores(users.size());
  graph.for_each_block([&](const EdgeBlock& block) {
    std::vector<std::pair<LocalId, std::size_t>> due;
    executor.run(Work{20} * (block.end() - block.begin()), [&] {
      for (std::uint32_t v = block.begin(); v < block.end(); ++v) {
        const std::uint64_t id = graph.id(LocalId{v});
        const auto user = std::ranges::lower_bound(users, id, {}, &TestUser::id);
        if (side_of(id) == Side::source && user != users.end() && user->id == id)
          due.emplace_back(LocalId{v}, user - users.begin());
      }
    });
    executor.for_ranges(
        due.size(), users_per_task, scorer.work(), [&](std::size_t begin, std::size_t end) {
          for (const auto& [master, place] : std::span(due).subspan(begin, end - begin)) {
            scores[place] = scorer.score(users[place], &tested.weights[raw(master)],
                                         scorer.rows_of(block.targets(master)));
          }
        });
  });
  TestScores own;
  executor.run(100 * users.size(), [&] {
    for (std::size_t i = 0; i < users.size(); ++i)
      own = add_scores(own, scores[i].rows > 0 ? scores[i] : scorer.score(users[i], nullptr, {}));
  });
  return worker.all_reduce(own, add_scores);
}

void report_lists(const TestScores& scores, std::uint32_t top, Fitting& fitting, Summary& summary) {
  const auto report = [&](std::string_view prefix, const ListQuality& quality) {
    const auto add = [&](std::string_view name, std::uint64_t sum, double unit) {
      const double mean = static_cast<double>(sum) / (unit * static_cast<double>(scores.users));
      summary.figures.push_back(Figure::real(fmt::format("{}{}_at_{}", prefix, name, top), mean));
      return mean;
    };
    const double precision = add("precision", quality.hits, top);
    add("recall", quality.recall, steps_per_unit);
    add("ndcg", quality.ndcg, steps_per_unit);
    return precision;
  };
  summary.figures.push_back(Figure::count("test_users", scores.users));
  const double precision = report("", scores.of_model);
  fitting.precisions = {precision, report("popularity_", scores.of_popularity)};
  if (const std::optional<std::string> doubt = doubt_about_lists(fitting))
    summary.warnings.push_back(*doubt);
}

}  // namespace weft::algorithms
