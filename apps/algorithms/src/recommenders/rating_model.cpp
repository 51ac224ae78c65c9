#include "recommenders/rating_model.hpp"

#include <fmt/core.h>

#include <map>

namespace weft::algorithms {
namespace {

/// The folders of format 1 have no checksums.
constexpr double format_version = 2;

/// A row of a model's table.
struct ModelRow {
  std::string name;
  std::vector<double> numbers;

  Weights weights() const { return {numbers.begin(), numbers.end()}; }
};

/// Blocks. `take` returns whether the row is as it should be.
void read_rows(const Worker& worker, const std::string& path, FunctionRef<bool(ModelRow&&)> take) {
  read_saved_rows(worker, path, "a recommender", [&](std::span<std::string> cells) {
    ModelRow row{cells.front(), {}};
    for (const std::string& cell : cells.subspan(1)) {
      const std::optional<double> number = saved_number(cell);
      if (!number) return false;
      row.numbers.push_back(*number);
    }
    return take(std::move(row));
  });
}

TableWriter& table_of_keys(Results& results, const char* name) {
  return results.table(name, {{"key"}, {"values", ColumnType::float64, 0}});
}

void write_fitting(const Fitting& fitting, Results& results) {
  const std::size_t size = fitting.penalty.size();
  table_of_keys(results, fitting_table).add_rows(60 * (10 + size * size), [&](RowWriter& rows) {
    rows.add("unit", std::array{fitting.unit});
    if (fitting.penalty.empty()) rows.add("ridge", std::array{fitting.lambda, fitting.prior});
    for (const Weights& row : fitting.penalty) rows.add("penalty", row);
    if (fitting.is_nonnegative) rows.add("nonnegative", std::array{1.0});
    if (fitting.is_implicit)
      rows.add("implicit", std::array{fitting.confidence, fitting.usual_count});
    if (const auto& both = fitting.precisions)
      rows.add("precision", std::array{both->first, both->second});
  });
}

/// Blocks. Passes over keys that it does not know.
Fitting read_fitting(const Worker& worker, const std::string& path, std::size_t size) {
  Fitting fitting{.unit = 0};
  read_rows(worker, path, [&](const ModelRow& row) {
    const std::vector<double>& numbers = row.numbers;
    if (row.name == "penalty") {
      fitting.penalty.push_back(row.weights());
      return numbers.size() == size;
    }
    if (numbers.empty()) return false;
    const auto both = std::pair(numbers.front(), numbers.back());
    if (row.name == "unit") fitting.unit = both.first;
    if (row.name == "ridge") std::tie(fitting.lambda, fitting.prior) = both;
    if (row.name == "implicit") std::tie(fitting.confidence, fitting.usual_count) = both;
    if (row.name == "precision") fitting.precisions = both;
    fitting.is_implicit |= row.name == "implicit";
    fitting.is_nonnegative |= row.name == "nonnegative";
    return std::min({fitting.lambda, fitting.prior, fitting.confidence}) >= 0 &&
           fitting.usual_count > 0;
  });
  if (fitting.unit <= 0 || (!fitting.penalty.empty() && fitting.penalty.size() != size))
    throw InputError(path + ": it lacks a row, so the file was cut short");
  return fitting;
}

/// The defaults of the releases that wrote no such table. Only an implicit model has so wide a
/// range, and only `nmf` has no mean but strangers with factors.
Fitting guess_fitting(const RatingModel& model) {
  const double width = model.highest - model.lowest;
  const bool is_implicit = model.mean == 0 && width >= 2e15;
  return {.is_implicit = is_implicit,
          .is_nonnegative = !is_implicit && model.mean == 0 && model.unseen_item.back() > 0,
          .unit = is_implicit || width < 1e-15 ? 1 : width / 4,
          .lambda = 0.04,
          .prior = 7,
          .confidence = 2,
          .is_guessed = true};
}

}  // namespace

void write_model(const RatingModel& model, Results& results) {
  write_fitting(model.fitting, results);
  TableWriter& table = table_of_keys(results, model_table);
  table.add_rows(60 * (2 + model.times.size()) * model.unseen_user.size(), [&](RowWriter& rows) {
    rows.add("format", std::array{format_version});
    rows.add("mean", std::array{model.mean});
    rows.add("range", std::array{model.lowest, model.highest});
    rows.add("unseen_user", model.unseen_user);
    rows.add("unseen_item", model.unseen_item);
    if (!model.times.empty()) rows.add("time_span", std::array{model.bins.first, model.bins.last});
    for (const Weights& time : model.times) rows.add("time", time);
  });
}

RatingModel open_model(Input& input, const std::string& folder) {
  const Worker& worker = input.worker();
  const std::string path = table_in(folder, model_table);
  if (worker.files().status(path).kind != FileKind::file) {
    throw InputError(
        fmt::format("{}: there is no {}.tsv; give the folder that als, sgd, nmf or bptf wrote",
                    folder, model_table));
  }
  std::map<std::string, ModelRow> rows;
  RatingModel model;
  read_rows(worker, path, [&](const ModelRow& row) {
    if (row.name == "format" && row.numbers > std::vector{format_version})
      throw InputError(path + ": the model has a newer format than this version of Weft reads");
    if (row.name != "time") return rows.emplace(row.name, row).second;
    model.times.push_back(row.weights());
    return row.numbers.size() == rows["unseen_user"].numbers.size();
  });
  const auto row_of = [&](const std::string& key, std::size_t size) -> const ModelRow& {
    if (rows[key].numbers.size() == size) return rows[key];
    throw InputError(fmt::format("{}: expected a row `{}` of {} numbers", path, key, size));
  };
  const std::size_t size = std::max<std::size_t>(1, rows["unseen_user"].numbers.size());
  const bool has_fitting = lists_table(worker, folder, fitting_table);
  std::vector<std::string> tables{model_table, users_table, items_table, rated_table};
  if (has_fitting) tables.emplace_back(fitting_table);
  if (row_of("format", 1).numbers[0] == format_version) {
    input.verify_tables(folder, tables);
  } else {
    for (const std::string& table : tables)
      refuse_cut_line(worker.files(), table_in(folder, table));
  }
  if (rows.contains("time_span") && model.times.empty())
    throw InputError(path + ": it has no row `time`, so the file was cut short");
  model.mean = row_of("mean", 1).numbers[0];
  std::tie(model.lowest, model.highest) =
      std::minmax(row_of("range", 2).numbers[0], row_of("range", 2).numbers[1]);
  model.unseen_user = row_of("unseen_user", size).weights();
  model.unseen_item = row_of("unseen_item", size).weights();
  model.fitting = has_fitting ? read_fitting(worker, table_in(folder, fitting_table), size)
                              : guess_fitting(model);
  return model;
}

void read_weights(const Worker& worker, const std::string& path, std::size_t size,
                  FunctionRef<void(std::string&&, Weights&&)> take) {
  read_rows(worker, path, [&](ModelRow row) {
    if (row.numbers.size() != size) return false;
    take(std::move(row.name), row.weights());
    return true;
  });
}

}  // namespace weft::algorithms
