#include "disk/logbook.hpp"

namespace weft {

Logbook::Logbook(const LocalGraph& graph, History& history)
    : versions(graph.ids.size(), 0),
      graph_(graph),
      history_(history),
      last_wakes_(graph.ids.size(), UINT64_MAX) {
  for (const GlobalId id : graph.ids) history.data.push_back({raw(id)});
}

std::uint32_t Logbook::number(const Datum& edge) {
  const auto [entry, is_new] =
      edges_.try_emplace(edge, static_cast<std::uint32_t>(history_.data.size()));
  if (is_new) history_.data.push_back(edge);
  if (history_.data.size() > UINT32_MAX)
    throw InputError("a history covers 4,294,967,295 vertices and edges at most");
  return entry->second;
}

void Logbook::end_update(LocalId vertex, std::uint32_t functions) {
  std::vector<Access> writes;
  writes.reserve(written_.size());
  for (const Written& one : written_) writes.push_back({one.datum, *one.version + 1});
  for (std::size_t i = 0; i < writes.size(); ++i) *written_[i].version = writes[i].version;
  history_.add({graph_.ids[raw(vertex)], WorkerId{0}, functions, 0,
                static_cast<std::uint32_t>(history_.totals.size()), now_ns_ - 1, now_ns_},
               reads_, writes);
  reads_.clear();
  written_.clear();
}

void Logbook::woke(LocalId vertex, std::uint32_t functions) {
  history_.add_wake({graph_.ids[raw(vertex)], now_ns_, functions}, last_wakes_[raw(vertex)]);
}

}  // namespace weft
