// Reads a table of items' titles. Titles hold every delimiter, so counting those would mislead. The
// delimiter and the column of ids are instead those under which most of the model's items appear.
#include "recommenders/titles.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <optional>

#include "weft/core/error.hpp"

namespace weft::algorithms {
namespace title_table {
namespace {

constexpr std::size_t most_rows_above = 10;
constexpr std::size_t most_id_columns = 32;

using Cells = std::vector<std::string>;
using Places = std::map<std::string_view, std::size_t>;

std::string_view without_blanks(std::string_view text) {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(" \t")));
  return text.substr(0, text.find_last_not_of(" \t") + 1);
}

/// A table that has been through floats calls item 7 `7.0`.
Places::const_iterator find_item(const Places& places, std::string_view cell) {
  cell = without_blanks(cell);
  const auto place = places.find(cell);
  if (place != places.end() || !cell.ends_with(".0")) return place;
  return places.find(cell.substr(0, cell.size() - 2));
}

/// Takes a cell in quotes off `text`, if one starts it. `"Great" Cats` is none.
std::optional<std::string> take_quoted(std::string_view& text, std::string_view delimiter) {
  const std::size_t start = text.find_first_not_of(' ');
  if (text[start] != '"') return std::nullopt;
  std::string cell;
  for (std::size_t i = start + 1; i < text.size(); ++i) {
    const std::string_view here = text.substr(i);
    const auto ends_cell = [&](std::size_t after) {
      const std::string_view rest = here.substr(here.find_first_not_of(' ', after));
      return rest.starts_with(delimiter) || rest.starts_with('\n');
    };
    if (here.starts_with("\"\"") || (here.starts_with("\\\"") && !ends_cell(2))) {
      ++i;
    } else if (here.starts_with('"')) {
      if (!ends_cell(1)) break;
      text = here.substr(here.find_first_not_of(' ', 1));
      return cell;
    }
    cell += text[i];
  }
  return std::nullopt;
}

/// Each line of `text` has its end. Gives the cells of each row, and its first line.
void for_each_row(std::string_view text, std::string_view delimiter,
                  FunctionRef<void(const Cells&, std::size_t)> visit) {
  Cells cells;
  for (std::size_t line = 1, breaks = 0; !text.empty();) {
    if (std::optional<std::string> quoted = take_quoted(text, delimiter)) {
      breaks += std::ranges::count(*quoted, '\n');
      cells.push_back(std::move(*quoted));
    } else {
      std::size_t end = 0;
      while (text[end] != '\n' && !text.substr(end).starts_with(delimiter)) ++end;
      cells.emplace_back(text.substr(0, end));
      text.remove_prefix(end);
    }
    const bool ends_row = text.starts_with('\n');
    text.remove_prefix(ends_row ? 1 : delimiter.size());
    if (!ends_row) continue;
    visit(std::exchange(cells, {}), line);
    line += 1 + std::exchange(breaks, 0);
  }
}

/// The first of the cells that is that word, or else that ends with it, in any case.
std::optional<std::size_t> column_called(const Cells& cells, std::string_view word) {
  std::optional<std::size_t> found;
  for (std::size_t column = 0; column < cells.size(); ++column) {
    std::string name(without_blanks(cells[column]));
    for (char& c : name) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    if (name == word) return column;
    if (!found && name.ends_with(word)) found = column;
  }
  return found;
}

struct Layout {
  std::string_view delimiter;
  std::size_t ids = 0;
  std::size_t items_found = 0;
  /// The last row above the first item that has several cells, and names a column of titles.
  Cells header{};
};

Layout find_ids(std::string_view text, std::string_view delimiter, const Places& places) {
  Layout layout{delimiter};
  std::vector<std::vector<bool>> found(most_id_columns, std::vector<bool>(places.size()));
  bool is_above = true;
  for_each_row(text, delimiter, [&](const Cells& cells, std::size_t line) {
    if (cells.size() < 2) return;
    for (std::size_t column = 0; column < std::min(cells.size(), found.size()); ++column) {
      const auto place = find_item(places, cells[column]);
      if (place == places.end()) continue;
      found[column][place->second] = true;
      // Lines come without the tab of an empty first cell, as above the row numbers of pandas.
      if (std::exchange(is_above, false) && delimiter == "\t" &&
          layout.header.size() + 1 == cells.size())
        layout.header.emplace(layout.header.begin());
    }
    if (is_above && line <= most_rows_above &&
        (column_called(cells, "title") || column_called(cells, "name")))
      layout.header = cells;
  });
  // A column that only numbers the rows may hold as many.
  const std::optional<std::size_t> named = column_called(layout.header, "id");
  for (std::size_t column = 0; column < found.size(); ++column) {
    const auto count = static_cast<std::size_t>(std::ranges::count(found[column], true));
    if (count < layout.items_found + (column == named ? 0 : 1)) continue;
    layout.ids = column;
    layout.items_found = count;
  }
  return layout;
}

/// The column of titles, and whether most rows end with it. Without a header, it is the first that
/// mostly holds more than numbers and dates, or else the one beside the ids.
std::pair<std::size_t, bool> find_titles(std::string_view text, const Layout& layout) {
  std::vector<std::size_t> texts;
  std::vector<std::size_t> ends;
  std::size_t rows = 0;
  for_each_row(text, layout.delimiter, [&](const Cells& cells, std::size_t /*line*/) {
    if (cells.size() < 2) return;
    ++rows;
    texts.resize(std::max(texts.size(), cells.size()));
    ends.resize(texts.size());
    ++ends[cells.size() - 1];
    for (std::size_t i = 0; i < cells.size(); ++i)
      texts[i] += cells[i].find_first_not_of("0123456789.,-/: ") != std::string::npos ? 1 : 0;
  });
  std::optional<std::size_t> column = column_called(layout.header, "title");
  if (!column) column = column_called(layout.header, "name");
  for (std::size_t i = 0; !column && i < texts.size(); ++i) {
    if (i != layout.ids && 2 * texts[i] > rows) column = i;
  }
  const std::size_t titles = column.value_or(layout.ids == 0 ? 1 : 0);
  return {titles,
          layout.header.empty() ? 2 * ends[titles] > rows : titles + 1 == layout.header.size()};
}

Titles titles_in(std::string_view text, const std::string& path,
                 const std::vector<std::string>& items) {
  Places places;
  for (const std::string& item : items) places.emplace(item, places.size());
  Layout layout;
  for (const std::string_view delimiter : {"::", "\t", "|", ";", ","}) {
    if (text.find(delimiter) == std::string_view::npos) continue;
    Layout other = find_ids(text, delimiter, places);
    if (other.items_found > layout.items_found) layout = std::move(other);
  }
  if (layout.items_found == 0) {
    throw InputError(fmt::format(
        "{}: no row has both a title and an item of the model, such as \"{}\"; part the cells by "
        "commas, semicolons, tabs, | or ::",
        path, items.front()));
  }
  const std::pair<std::size_t, bool> found = find_titles(text, layout);
  const std::size_t column = found.first;
  std::vector<std::string> titles(places.size());
  for_each_row(text, layout.delimiter, [&](const Cells& cells, std::size_t line) {
    if (cells.size() <= std::max(column, layout.ids)) return;
    const auto place = find_item(places, cells[layout.ids]);
    if (place == places.end()) return;
    std::string title = cells[column];
    // A last column may hold the delimiter without quotes.
    for (std::size_t i = column + 1; found.second && i < cells.size() && !cells[i].empty(); ++i)
      title.append(layout.delimiter).append(cells[i]);
    std::ranges::replace_if(title, [](unsigned char c) { return c < ' ' || c == 127; }, ' ');
    title = std::string(without_blanks(title));
    std::string& kept = titles[place->second];
    if (!kept.empty() && !title.empty() && kept != title)
      throw InputError(fmt::format("{}:{}: a second title for \"{}\"", path, line, place->first));
    if (kept.empty()) kept = std::move(title);
  });
  Titles result;
  for (const std::string& item : items) result.of_items.push_back(titles[places.at(item)]);
  if (const auto lacking = std::ranges::count(result.of_items, ""); lacking > 0) {
    result.warning = fmt::format("{}: it has no title for {} of the model's {} items", path,
                                 lacking, items.size());
  }
  return result;
}

}  // namespace
}  // namespace title_table

Titles read_titles(const Worker& worker, const std::string& path,
                   const std::vector<std::string>& items) {
  std::string text;
  worker.for_each_line(
      path, [&](std::string_view line, std::uint64_t /*number*/) { text.append(line) += '\n'; });
  Titles titles;
  worker.executor().run(30 * text.size() + 100 * items.size(),
                        [&] { titles = title_table::titles_in(text, path, items); });
  return titles;
}

}  // namespace weft::algorithms
