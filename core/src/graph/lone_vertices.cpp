#include "graph/lone_vertices.hpp"

#include <algorithm>
#include <iterator>

#include "graph/id_list.hpp"
#include "graph/rendezvous.hpp"

namespace weft {
namespace {

using Ids = Array<std::uint64_t>;

}  // namespace

Roll call_roll(Messenger& messenger, const EdgeList& edges, Ids declared) {
  Ids touched;
  messenger.executor().run(6 * count_edges(edges), [&] {
    IdList ids(16 * count_edges(edges));
    for (const EdgeChunk& chunk : edges) ids.add(chunk);
    touched = std::move(ids).finish();
  });
  return call_roll(messenger, std::move(touched), std::move(declared));
}

Roll call_roll(Messenger& messenger, Ids touched, Ids declared) {
  constexpr std::uint8_t in_edges = 1;
  constexpr std::uint8_t in_list = 2;
  Ids ids;
  Array<std::uint8_t> marks;
  messenger.executor().run(4 * touched.size() + 20 * declared.size(), [&] {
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
    release(touched);
    release(declared);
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
