#include "histories/list_wording.hpp"

#include <fmt/core.h>

#include "weft/core/join.hpp"

namespace weft::sim {

WitnessStep ListWording::tell(std::uint32_t step, std::string_view remark) const {
  const ListTransaction& transaction = lists.transactions[lists.steps[step].transaction];
  return {fmt::format("{} {}", noun(), transaction.index), details_of(transaction),
          in_words(lists.steps[step]) + std::string(remark)};
}

std::uint64_t ListWording::number(std::uint32_t update) const {
  return lists.transactions[transactions[update]].index;
}

std::string ListWording::details(const History& /*history*/, std::uint32_t update) const {
  return details_of(lists.transactions[transactions[update]]);
}

std::string ListWording::reading(const History& /*history*/, std::uint32_t update,
                                 Access read) const {
  return in_words(step_of(update, true, read));
}

std::string ListWording::writing(const History& /*history*/, std::uint32_t update,
                                 Access write) const {
  return in_words(step_of(update, false, write));
}

std::string ListWording::reason(const History& history, const Dependency& dependency) const {
  const auto& [from, to, conflict, access] = dependency;
  if (conflict == Conflict::write_read) {
    return fmt::format("{}, which {} read in {}", writing(history, from, access), name(to),
                       list_in_words(lists.elements_of(step_of(to, true, access))));
  }
  const Access next{access.datum, access.version + (conflict == Conflict::same_version ? 0 : 1)};
  const std::string element = lists.atoms.text(lists.elements[step_of(to, false, next).first]);
  if (conflict == Conflict::write_write) {
    return fmt::format("{}, before {} appended {}", writing(history, from, access), name(to),
                       element);
  }
  return fmt::format(
      "{}{}, without the {} that {} appended",
      conflict == Conflict::same_version ? writing(history, from, access) + " after it had " : "",
      reading(history, from, {next.datum, next.version - 1}), element, name(to));
}

std::string ListWording::details_of(const ListTransaction& transaction) const {
  std::string text = fmt::format("line {}", transaction.line);
  if (transaction.process) text += ", process " + lists.atoms.text(*transaction.process);
  return text;
}

std::string ListWording::in_words(const ListStep& step) const {
  const std::string& key = lists.keys[step.key];
  return step.is_read
             ? fmt::format("read key {} as {}", key, list_in_words(lists.elements_of(step)))
             : fmt::format("appended {} to key {}", lists.atoms.text(lists.elements[step.first]),
                           key);
}

std::string ListWording::list_in_words(std::span<const Atom> list) const {
  constexpr std::size_t most_shown = 8;
  std::vector<std::string> words;
  if (list.size() > most_shown) words.emplace_back("...");
  for (const Atom element : list.last(std::min(list.size(), most_shown)))
    words.push_back(lists.atoms.text(element));
  return '[' + join(words, " ") + ']';
}

const ListStep& ListWording::step_of(std::uint32_t update, bool is_read, Access access) const {
  const ListTransaction& transaction = lists.transactions[transactions[update]];
  for (std::uint32_t i = transaction.first_step; i < transaction.end_step; ++i) {
    const ListStep& step = lists.steps[i];
    if (step.is_read == is_read && Access{step.key, versions[i]} == access) return step;
  }
  throw InvariantError("broken invariant: an access comes from a step of its transaction");
}

}  // namespace weft::sim
