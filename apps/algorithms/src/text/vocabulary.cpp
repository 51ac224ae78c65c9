#include "text/vocabulary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <optional>

namespace weft::algorithms {
namespace {

using Lines = std::vector<std::string>;

std::optional<std::uint64_t> number_in(std::string_view text) {
  std::uint64_t number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  return error == std::errc() && end == text.end() ? std::optional(number) : std::nullopt;
}

/// A line's first two cells, without their quotes.
std::pair<std::string_view, std::string_view> two_cells(std::string_view line, char delimiter) {
  const auto take = [&] {
    const std::size_t close = delimiter != '\t' && line.starts_with('"') ? line.find('"', 1) : 0;
    const std::string_view cell = line.substr(0, line.find(delimiter, close));
    line.remove_prefix(std::min(line.size(), cell.size() + 1));
    return close > 0 && close + 1 == cell.size() ? cell.substr(1, close - 1) : cell;
  };
  return {take(), take()};
}

/// The delimiter under which most lines below the first are a number and then a word.
std::optional<char> delimiter_after_numbers(const Lines& lines) {
  const auto rows = std::span(lines).subspan(lines.size() > 1 ? 1 : 0);
  for (const char delimiter : {'\t', ',', ';', ' '}) {
    std::size_t numbered = 0;
    bool has_word = false;
    for (const std::string& line : rows) {
      const auto [number, word] = two_cells(line, delimiter);
      if (!number_in(number) || word.empty()) continue;
      ++numbered;
      has_word |= !number_in(word);
    }
    if (has_word && 2 * numbered > rows.size()) return delimiter;
  }
  return std::nullopt;
}

/// The first line may be a header, or gensim's count of documents.
Vocabulary numbered_words(const Lines& lines, char delimiter, const std::string& path) {
  Vocabulary words;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    const auto [cell, word] = two_cells(lines[i], delimiter);
    const std::optional<std::uint64_t> number = number_in(cell);
    if (!number || word.empty()) {
      if (i == 0 || lines[i].empty()) continue;
      throw InputError(fmt::format("{}:{}: expected a number and a word", path, i + 1));
    }
    if (!words.emplace(*number, word).second)
      throw InputError(fmt::format("{}:{}: a second word has the number {}", path, i + 1, *number));
  }
  return words;
}

/// Rows of a word and its number. Unlike counts, those run from 0 and never repeat.
std::optional<Vocabulary> words_before_numbers(const Lines& lines) {
  for (const char delimiter : {'\t', ',', ';', ' '}) {
    Vocabulary words;
    std::size_t rows = lines.size();
    for (std::size_t i = 0; i < lines.size() && words.size() + 1 >= i; ++i) {
      const auto [word, cell] = two_cells(lines[i], delimiter);
      const std::optional<std::uint64_t> number = number_in(cell);
      if (number) words.emplace(*number, word);
      if (!number && i == 0) --rows;  // A header.
    }
    if (rows > 0 && words.size() == rows && words.rbegin()->first + 1 == rows) return words;
  }
  return std::nullopt;
}

/// `first` is the number of the first word in the input's format.
Vocabulary words_of(const Lines& lines, std::uint64_t first, const std::string& path) {
  if (lines.size() > 1 && lines[0] == "{" && lines[1].starts_with('"'))
    throw InputError(path + ": this looks like JSON; give a word on each line");
  Vocabulary words;
  if (const std::optional<char> delimiter = delimiter_after_numbers(lines)) {
    words = numbered_words(lines, *delimiter, path);
    // gensim's dictionary counts from 0 even beside a corpus that counts from 1.
    if (!words.contains(0) && !number_in(lines.front())) return words;
  } else if (std::optional<Vocabulary> found = words_before_numbers(lines)) {
    words = std::move(*found);
  } else {
    for (const std::string& line : lines)
      words.emplace(words.size(), line.substr(0, line.find('\t')));
  }
  Vocabulary shifted;
  for (auto& [number, word] : words)
    shifted.emplace_hint(shifted.end(), number + first, std::move(word));
  return shifted;
}

}  // namespace

Vocabulary read_vocabulary(const Worker& worker, const GraphPart& graph, const std::string& path) {
  const Lines lines = worker.read_lines(path);
  Vocabulary words;
  worker.executor().run(200 * lines.size(), [&] {
    words = words_of(lines, graph.counts_from_one() ? 1 : 0, path);
    for (auto& [number, word] : words)
      std::ranges::replace_if(
          word, [](char c) { return static_cast<unsigned char>(c) < ' '; }, ' ');
  });
  const std::vector<std::string> names = graph.names();
  for (const LocalId word : graph.masters_on(Side::target)) {
    const std::string& name = names[raw(word)];
    const std::optional<std::uint64_t> number = number_in(name);
    if (!number) {
      throw InputError(fmt::format(
          "{}: the input has the word \"{}\", not a number; leave --vocabulary out", path, name));
    }
    if (words.contains(*number)) continue;
    throw InputError(fmt::format("{}: it has {} words, counted from {}, but the input has word {}",
                                 path, words.size(), words.empty() ? 0 : words.begin()->first,
                                 name));
  }
  return words;
}

const std::string* spelling_of(const std::string& name, const Vocabulary& vocabulary) {
  if (vocabulary.empty()) return &name;
  const std::optional<std::uint64_t> number = number_in(name);
  const auto found = number ? vocabulary.find(*number) : vocabulary.end();
  return found == vocabulary.end() ? nullptr : &found->second;
}

}  // namespace weft::algorithms
