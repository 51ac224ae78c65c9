#include "recommenders/served_model.hpp"

#include <fmt/core.h>

#include "learning/statistics.hpp"
#include "recommenders/fold_in.hpp"
#include "recommenders/ratings.hpp"

namespace weft::algorithms {
namespace {

/// Global ids by name.
using Wanted = std::map<std::string_view, std::uint64_t>;

/// Blocks. Takes the items that it finds out of `wanted`.
void read_items(const Worker& worker, const std::string& folder, Wanted& wanted,
                ServedModel& served) {
  served.catalog = Catalog(served.model);
  read_weights(worker, table_in(folder, items_table), served.model.unseen_user.size(),
               [&](std::string name, const Weights& item) {
                 if (const auto found = wanted.extract(name))
                   served.item_rows.emplace(found.mapped(), served.items.size());
                 served.catalog.add(item);
                 served.items.push_back(std::move(name));
               });
}

/// Collective; blocks. `wanted` is by side.
void read_own_users(const Worker& worker, const std::string& folder, const GraphPart& graph,
                    std::array<Wanted, 2>& wanted, ServedModel& served) {
  std::uint64_t users = 0;
  read_weights(worker, table_in(folder, users_table), served.model.unseen_user.size(),
               [&](const std::string& name, Weights own) {
                 ++users;
                 if (const auto found = wanted[0].extract(name))
                   served.users.emplace(found.mapped(), std::move(own));
               });
  // Each user and each item of a whole model has a rating.
  const SideCounts rated = count_sides(worker, graph);
  const auto compare = [&](const char* table, std::uint64_t listed, std::uint64_t with_ratings) {
    if (listed == with_ratings) return;
    throw InputError(fmt::format("{} has {} {}, but {} has {}; one of them was cut short",
                                 table_in(folder, table), listed, table,
                                 table_in(folder, rated_table), with_ratings));
  };
  compare(users_table, users, rated.sources);
  compare(items_table, served.items.size(), rated.targets);
  for (const Wanted& missing : wanted) {
    if (missing.empty()) continue;
    throw InputError(fmt::format("{}: the model has no factors for \"{}\"",
                                 table_in(folder, rated_table), missing.begin()->first));
  }
}

/// Collective; blocks.
void fit_new_users(const Worker& worker, const GraphPart& graph, const Recommend& settings,
                   ServedModel& served) {
  const Spread spread = spread_of(worker, graph, [](double weight) { return weight; });
  if (std::max(-spread.lowest, spread.highest) > largest_rating)
    throw InputError(settings.ratings + ": a rating is past 1e15; check --columns");
  RatingModel& model = served.model;
  if (model.fitting.is_guessed) {
    if (spread.mean > 0) model.fitting.usual_count = spread.mean;
    served.warnings.emplace_back(
        "the model does not say how it was trained, so new users are fitted as by the defaults of "
        "als or nmf; for an exact fit, train it again");
  }
  if (spread.lowest < model.lowest || spread.highest > model.highest) {
    served.warnings.push_back(
        fmt::format("{}: its ratings run from {} to {}, but the model's from {} to {}",
                    settings.ratings, spread.lowest, spread.highest, model.lowest, model.highest));
  }
  const FoldIn fold_in(worker.executor(), model, served.catalog);
  std::uint64_t unseen = 0;
  graph.for_each_block([&](const EdgeBlock& block) {
    const std::size_t count = block.end() - block.begin();
    std::vector<std::uint64_t> missed(count);
    const auto fit = [&](std::size_t begin, std::size_t end) {
      for (std::size_t row = begin; row < end; ++row) {
        const auto master = static_cast<LocalId>(block.begin() + row);
        const std::span<const LocalId> items = block.targets(master);
        const RowWeights weights = block.weights(master);
        std::vector<NewRating> ratings;
        for (std::size_t i = 0; i < items.size(); ++i) {
          const auto item = served.item_rows.find(graph.id(items[i]));
          if (item != served.item_rows.end()) ratings.push_back({item->second, weights[i]});
        }
        missed[row] = items.size() - ratings.size();
        if (const auto user = served.users.find(graph.id(master)); user != served.users.end())
          user->second = fold_in.fit(ratings);
      }
    };
    worker.executor().for_ranges(count, 64, fold_in.work(served.links_per_vertex), fit);
    for (const std::uint64_t rows : missed) unseen += rows;
  });
  served.unseen = worker.all_reduce(unseen, std::plus());
  if (served.unseen == graph.edge_count())
    throw InputError(settings.ratings + ": the model has none of its items; check --columns");
  if (served.unseen == 0) return;
  served.warnings.push_back(fmt::format("{}: the model lacks the item in {} of its {} rows",
                                        settings.ratings, served.unseen, graph.edge_count()));
}

}  // namespace

ServedModel serve_model(Input& input, const Recommend& settings) {
  if (input.is_drawn() || input.paths().size() != 1)
    throw InputError("recommend takes one input: the folder of a model");
  const Worker& worker = input.worker();
  const std::string folder = input.paths().front();
  ServedModel served{open_model(input, folder)};
  const Fitting& fitting = served.model.fitting;
  const bool are_new = !settings.ratings.empty();
  const GraphPart& graph =
      input.load({.content = Content::ratings,
                  .needs_weights = are_new && !fitting.is_implicit,
                  .needs_nonnegative_weights = fitting.is_implicit || fitting.is_nonnegative,
                  .table = are_new ? settings.ratings : table_in(folder, rated_table),
                  .table_is_like_input = are_new});
  served.names = graph.names();
  served.links_per_vertex = 1 + 2 * graph.edge_count() / graph.vertex_count();
  std::array<Wanted, 2> wanted;
  worker.executor().run(Work{100} * graph.size(), [&] {
    for (std::uint32_t v = 0; v < graph.size(); ++v) {
      const std::uint64_t id = graph.id(LocalId{v});
      const bool is_served = v < graph.masters() && settings.like.empty() &&
                             (settings.user.empty() || served.names[v] == settings.user);
      if (side_of(id) == Side::target || is_served)
        wanted.at(raw(side_of(id))).emplace(served.names[v], id);
      if (side_of(id) == Side::source && is_served && are_new) served.users[id] = {};
    }
  });
  read_items(worker, folder, wanted[1], served);
  are_new ? fit_new_users(worker, graph, settings, served)
          : read_own_users(worker, folder, graph, wanted, served);
  return served;
}

}  // namespace weft::algorithms
