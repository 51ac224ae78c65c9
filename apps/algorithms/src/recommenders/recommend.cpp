// Each user's best items under a saved model. The graph is the model's list of who rated what, or
// the ratings of new users, so a user's links are the items to leave out. Every worker reads all
// items.
#include <fmt/core.h>

#include "learning/planning.hpp"
#include "recommenders/served_model.hpp"
#include "recommenders/testing.hpp"
#include "recommenders/titles.hpp"
#include "weft/algorithms/recommenders.hpp"

namespace weft::algorithms {
namespace {

constexpr std::size_t most_rows_shown = 30;

struct RecommendProgram {
  using Value = std::vector<Pick>;
  static constexpr bool needs_edges_in_memory = true;

  Recommend settings;
  std::shared_ptr<const ServedModel> served{};
  std::shared_ptr<const Titles> titles{};
  std::uint32_t liked = 0;
  std::uint64_t work_per_link = 1;

  void prepare(Input& input) {
    served = std::make_shared<const ServedModel>(serve_model(input, settings));
    if (!settings.titles.empty()) {
      titles = std::make_shared<const Titles>(
          read_titles(input.worker(), settings.titles, served->items));
    }
    if (!settings.like.empty()) liked = find_liked();
    work_per_link = 20 + served->catalog.work() / served->links_per_vertex;
  }

  /// By its id, or else by its title.
  std::uint32_t find_liked() const {
    const std::vector<std::string>& items = served->items;
    auto row = std::ranges::find(items, settings.like) - items.begin();
    if (row == std::ssize(items) && titles) {
      if (std::ranges::count(titles->of_items, settings.like) > 1)
        throw InputError(
            fmt::format("--like: several items have the title \"{}\"; give an id", settings.like));
      row = std::ranges::find(titles->of_items, settings.like) - titles->of_items.begin();
    }
    if (row == std::ssize(items))
      throw InputError(fmt::format("--like: the model has no item \"{}\"", settings.like));
    return static_cast<std::uint32_t>(row);
  }

  Value init(const Vertex& /*vertex*/) const { return {}; }
  bool starts_active(const Vertex& vertex, const Value& /*picks*/) const {
    return served->users.contains(vertex.id());
  }
  void update(Scope<RecommendProgram>& scope) const {
    std::vector<std::uint32_t> rated;
    for (const auto link : scope.links()) {
      const auto row = served->item_rows.find(link.id());
      if (row != served->item_rows.end()) rated.push_back(row->second);
    }
    scope.write() = served->catalog.best(served->users.at(scope.id()), rated, settings.top);
  }
  std::uint32_t color(const Vertex& vertex) const { return color_of_side(vertex, Side::source); }
  float output(const Value& picks) const { return picks.empty() ? 0 : picks.front().score; }

  TableWriter& open_table(Results& results, const char* first, const char* second) const {
    std::vector<Heading> headings{
        Heading::of_ids(first), Heading::of_ids(second), {"score", ColumnType::float32}};
    if (titles) headings.push_back({"title"});
    return results.table("", headings, std::max<std::size_t>(1, most_rows_shown / settings.top));
  }
  void add(const std::string& name, const Value& picks, RowWriter& rows) const {
    for (const auto [item, score] : picks) {
      titles ? rows.add(name, served->items[item], score, titles->of_items[item])
             : rows.add(name, served->items[item], score);
    }
  }

  Summary list_similar(Results& results) const {
    open_table(results, "item", "other").add_rows(2 * served->catalog.work(), [&](RowWriter& rows) {
      add(served->items[liked], served->catalog.similar(liked, settings.top), rows);
    });
    return {{Figure::count("items", served->items.size())}};
  }

  Summary list_best(const Ending<RecommendProgram>& ending) const {
    const auto count = ending.worker.all_reduce(std::uint64_t{served->users.size()}, std::plus());
    Summary summary{
        {Figure::count("users", std::max<std::uint64_t>(1, count))}, "", served->warnings};
    if (!settings.ratings.empty())
      summary.figures.push_back(Figure::count("unseen", served->unseen));
    TableWriter& table = open_table(ending.results, "user", "item");
    if (count == 0) {
      table.add_rows(served->catalog.work(), [&](RowWriter& rows) {
        add(settings.user, served->catalog.best(served->model.unseen_user, {}, settings.top), rows);
      });
      summary.warnings.push_back(
          fmt::format("{} has no user \"{}\", so these are the best items for a newcomer",
                      settings.ratings.empty() ? "the model" : settings.ratings, settings.user));
    }
    std::vector<LocalId> users = ending.graph.masters_on(Side::source);
    std::erase_if(users, [&](LocalId v) { return !served->users.contains(ending.graph.id(v)); });
    table.add_rows(users, Work{100} * settings.top, [&](LocalId master, RowWriter& rows) {
      add(served->names[raw(master)], ending.value(master), rows);
    });
    if (const std::optional<std::string> doubt = doubt_about_lists(served->model.fitting))
      summary.warnings.push_back(*doubt);
    return summary;
  }

  Summary conclude(const Ending<RecommendProgram>& ending) const {
    Summary summary = settings.like.empty() ? list_best(ending) : list_similar(ending.results);
    if (titles && !titles->warning.empty()) summary.warnings.push_back(titles->warning);
    return summary;
  }
};

}  // namespace
}  // namespace weft::algorithms

namespace weft {

Description Recommend::describe() {
  return {.name = "recommend",
          .summary = "List each user's best unrated items, from a saved model",
          .options = {{"--top", &top, "Items for each user"},
                      {"--user", &user, "Only this user, who need not be in the model"},
                      {"--ratings", &ratings,
                       "Serve the users of these rows of user, item and rating instead", true},
                      {"--like", &like, "List the items most like this one instead"},
                      {"--titles", &titles, "A table of items and their titles, such as movies.csv",
                       true}},
          .example = "model --top 5 -o best.tsv",
          .reads_edges = false};
}

Plan Recommend::plan(const Request& request) const {
  using namespace algorithms;
  require_within("--top", top, 1, longest_list);
  if (!like.empty() && !(user.empty() && ratings.empty()))
    throw InputError("--like lists items for an item; leave --user and --ratings out");
  if (request.iterations) throw InputError("recommend runs once; leave --iterations out");
  PlanOptions options = iterative<RecommendProgram>(request);
  options.agreement = 0;
  return {RecommendProgram{*this}, options};
}

}  // namespace weft
