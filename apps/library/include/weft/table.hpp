// Results and attributes, as arrays. docs/library.md is the guide.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <ranges>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "weft/core/detail/column_data.hpp"
#include "weft/summary.hpp"

namespace weft {

namespace detail {
struct Maker;
struct ResultParts;

template <class T>
ColumnType type_of_column() {
  static_assert(std::is_same_v<T, StoredAs<T>>,
                "a column holds std::int64_t, std::uint64_t, float, double or std::string");
  return ColumnData{{}, Array<StoredAs<T>>()}.type();
}
}  // namespace detail

/// A span that keeps its values alive, even if their table is gone. A plain std::span of it does
/// not.
template <class T>
class ColumnView : public std::span<const T> {
 private:
  friend class Table;
  ColumnView(std::span<const T> values, std::shared_ptr<const void> owner)
      : std::span<const T>(values), owner_(std::move(owner)) {}

  std::shared_ptr<const void> owner_;
};

/// What a run took, over all workers. In a simulated context the times are simulated.
struct RunStats {
  std::string engine;
  /// Supersteps, sweeps or rounds.
  std::uint64_t iterations = 0;
  std::uint64_t updates = 0;
  std::uint64_t bytes_sent = 0;
  /// For laying the graph out, as far as no earlier run has.
  double load_seconds = 0;
  double compute_seconds = 0;
  /// Attempts that a protocol dropped, and its own counters.
  std::uint64_t aborts = 0;
  std::map<std::string, std::uint64_t> counters{};
  /// Only on an engine that bounds it.
  std::optional<std::uint32_t> staleness{};
};

/// Named columns of equal length. Copies are cheap, and independent. A name that it lacks, a column
/// that is read as another type and a row past its end are InputErrors.
class Table {
 public:
  Table();
  // A move copies too, so that no table is ever left without columns.
  Table(const Table&) = default;
  Table& operator=(const Table&) = default;
  ~Table() = default;

  /// In rows.
  std::size_t size() const;
  std::vector<std::string> names() const;
  ColumnType type(std::string_view name) const { return find(name).type(); }
  bool holds_vectors(std::string_view name) const { return find(name).holds_vectors(); }
  /// A row without a value reads as 0, NaN, or an empty text or vector.
  bool has_value(std::string_view name, std::size_t row) const;

  template <class T>
  ColumnView<T> column(std::string_view name) const {
    return {find(name, detail::type_of_column<T>(), false).template as<T>(), columns_};
  }
  /// One row of a column of vectors.
  template <class T>
  ColumnView<T> vector(std::string_view name, std::size_t row) const {
    const detail::ColumnData& found = find(name, detail::type_of_column<T>(), true);
    check_row(row);
    const T* const values = found.as<T>().data();
    return {{values + found.offsets[row], values + found.offsets[row + 1]}, columns_};
  }

  /// Copies a range of numbers, of texts, or of ranges of numbers into a column. It replaces one of
  /// the same name.
  template <std::ranges::input_range Range>
  Table& add(std::string name, const Range& rows) {
    using Item = std::ranges::range_value_t<Range>;
    detail::ColumnData column{std::move(name)};
    if constexpr (std::is_arithmetic_v<Item> || std::is_convertible_v<Item, std::string_view>) {
      auto& values = column.values.emplace<Array<detail::StoredAs<Item>>>();
      for (const auto& row : rows) values.push_back(detail::StoredAs<Item>(row));
    } else {
      using Entry = detail::StoredAs<std::ranges::range_value_t<Item>>;
      static_assert(std::is_arithmetic_v<Entry>, "a column of vectors holds numbers");
      auto& values = column.values.emplace<Array<Entry>>();
      column.offsets.push_back(0);
      for (const Item& row : rows) {
        for (const auto entry : row) values.push_back(entry);
        column.offsets.push_back(values.size());
      }
    }
    return put(std::move(column));
  }
  Table& rename(std::string_view name, std::string new_name);

  /// These are of the run that made the table.
  const RunStats& stats() const;
  const Summary& summary() const;
  /// One of the summary's single numbers.
  double figure(std::string_view name) const;
  /// A model is several tables. The result's own columns are those of the first.
  std::vector<std::string> table_names() const;
  Table table(std::string_view name) const;
  /// What the program made that is no table, such as images.
  std::vector<std::string> file_names() const;
  ColumnView<std::byte> file(std::string_view name) const;

  /// Writes what the command's `-o` would: a .tsv or .csv file, a model's folder, or an image. It
  /// is whole or not there.
  void save(const std::string& path) const;

 private:
  friend struct detail::Maker;
  friend class Graph;
  Table(detail::ColumnSet columns, std::shared_ptr<const detail::ResultParts> parts);
  const detail::ColumnData& find(std::string_view name) const;
  const detail::ColumnData& find(std::string_view name, ColumnType type, bool of_vectors) const;
  void check_row(std::size_t row) const;
  Table& put(detail::ColumnData column);
  detail::ColumnSet& own_columns();

  std::shared_ptr<detail::ColumnSet> columns_;
  std::shared_ptr<const detail::ResultParts> parts_;
};

}  // namespace weft
