#pragma once

#include <fmt/core.h>

#include <algorithm>

#include "histories/list_history.hpp"
#include "oracles/arcs.hpp"

namespace weft::sim {

/// Finds the step that appended an element, and relates it to its transaction's other appends.
class AppendIndex {
 public:
  /// Throws BadLine if an element is appended to a key twice, since a read would then be ambiguous.
  explicit AppendIndex(const ListHistory& lists)
      : earlier_(lists.steps.size(), nobody), later_(lists.steps.size(), nobody) {
    Array<std::uint32_t> latest(lists.keys.size(), nobody);
    for (std::uint32_t i = 0; i < lists.steps.size(); ++i) {
      const ListStep& step = lists.steps[i];
      std::uint32_t& last = latest[step.key];
      if (last != nobody && lists.steps[last].transaction == step.transaction) earlier_[i] = last;
      if (step.is_read) continue;
      if (earlier_[i] != nobody) later_[last] = i;
      last = i;
      entries_.push_back({{step.key, lists.elements[step.first]}, i});
    }
    std::ranges::sort(entries_);
    const auto twin = std::ranges::adjacent_find(entries_, {}, &Entry::first);
    if (twin == entries_.end()) return;
    const auto line_of = [&](const Entry& entry) {
      return lists.transactions[lists.steps[entry.second].transaction].line;
    };
    throw BadLine(line_of(twin[1]),
                  fmt::format("{} is appended to key {} on line {} too; elements must be unique",
                              lists.atoms.text(twin->first.second), lists.keys[twin->first.first],
                              line_of(twin[0])));
  }

  /// Each returns a step, or `nobody`.
  std::uint32_t find(std::uint32_t key, Atom element) const {
    const auto wanted = std::pair(key, element);
    const auto found = std::ranges::lower_bound(entries_, wanted, {}, &Entry::first);
    return found != entries_.end() && found->first == wanted ? found->second : nobody;
  }
  /// The same transaction's last append to the same key before this read or append.
  std::uint32_t own_earlier(std::uint32_t step) const { return earlier_[step]; }
  /// Its next after this append.
  std::uint32_t own_later(std::uint32_t append) const { return later_[append]; }

 private:
  using Entry = std::pair<std::pair<std::uint32_t, Atom>, std::uint32_t>;

  std::vector<Entry> entries_;
  Array<std::uint32_t> earlier_;
  Array<std::uint32_t> later_;
};

}  // namespace weft::sim
