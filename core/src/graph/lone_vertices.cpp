#include "graph/lone_vertices.hpp"

#include <algorithm>
#include <iterator>

#include "graph/rendezvous.hpp"
#include "weft/core/radix_sort.hpp"

namespace weft {
namespace {

using Ids = Array<std::uint64_t>;

void sort_distinct(Ids& ids) {
  radix_sort(ids, [](std::uint64_t id) { return id; });
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
}

template <class Visit>
void for_each_end(const EdgeChunk& chunk, const Visit& visit) {
  for (std::size_t i = 0; i < chunk.size(); ++i) {
    visit(chunk.source(i));
    visit(chunk.target(i));
  }
}

/// Ascending and distinct.
Ids touched_by(const EdgeList& edges) {
  std::uint64_t largest = 0;
  for (const EdgeChunk& chunk : edges)
    for_each_end(chunk, [&](std::uint64_t id) { largest = std::max(largest, id); });
  Ids ids;
  if (largest / 16 < count_edges(edges)) {
    std::vector<bool> seen(largest + 1);
    for (const EdgeChunk& chunk : edges)
      for_each_end(chunk, [&](std::uint64_t id) { seen[id] = true; });
    for (std::uint64_t id = 0; id <= largest; ++id) {
      if (seen[id]) ids.push_back(id);
    }
    return ids;
  }
  std::size_t distinct = 0;
  for (const EdgeChunk& chunk : edges) {
    for_each_end(chunk, [&](std::uint64_t id) { ids.push_back(id); });
    if (ids.size() < 2 * distinct && &chunk != &edges.back()) continue;
    sort_distinct(ids);
    distinct = ids.size();
  }
  return ids;
}

}  // namespace

Roll call_roll(Messenger& messenger, const EdgeList& edges, Ids declared) {
  constexpr std::uint8_t in_edges = 1;
  constexpr std::uint8_t in_list = 2;
  Ids ids;
  Array<std::uint8_t> marks;
  messenger.executor().run(6 * count_edges(edges) + 20 * declared.size(), [&] {
    const Ids touched = touched_by(edges);
    sort_distinct(declared);
    std::ranges::set_union(touched, declared, std::back_inserter(ids));
    marks.assign(ids.size(), 0);
    const auto mark_all = [&](const Ids& some, std::uint8_t mark) {
      for (std::size_t i = 0, next = 0; next < some.size(); ++i) {
        if (ids[i] != some[next]) continue;
        marks[i] |= mark;
        ++next;
      }
    };
    mark_all(touched, in_edges);
    mark_all(declared, in_list);
  });
  const Rendezvous<std::uint64_t> homes(messenger, ids);
  marks = homes.collect(marks, [](std::uint8_t& all, std::uint8_t more) { all |= more; });
  Roll roll;
  messenger.executor().run(marks.size(), [&] {
    for (std::size_t i = 0; i < marks.size(); ++i) {
      if (marks[i] == in_list) roll.lone.push_back(homes.at_home()[i]);
      if (marks[i] == in_edges && !roll.undeclared) roll.undeclared = homes.at_home()[i];
    }
  });
  roll.has_lone = all_reduce(messenger, !roll.lone.empty(), std::logical_or());
  // Homes hold ascending ranges.
  using Found = std::optional<std::uint64_t>;
  roll.undeclared = all_reduce(messenger, roll.undeclared,
                               [](Found lower, Found higher) { return lower ? lower : higher; });
  return roll;
}

Ids send_vertices(Messenger& messenger, const Ids& ids, const Array<std::uint32_t>& workers) {
  std::vector<Writer> outgoing(messenger.workers());
  messenger.executor().run(4 * ids.size(), [&] {
    for (std::size_t i = 0; i < ids.size(); ++i) outgoing.at(workers[i]).put(ids[i]);
  });
  const std::vector<Message> messages = all_to_all(messenger, finish_each(std::move(outgoing)));
  Ids received;
  messenger.executor().run(bytes_in(messages), [&] {
    for (const Message& message : messages) {
      for (Reader in(message.body()); !in.at_end();) received.push_back(in.take<std::uint64_t>());
    }
    sort_distinct(received);
  });
  return received;
}

}  // namespace weft
