// Each worker sends each peer that it shares vertices with one message, with a part per replica
// group that has anything to send. A part is a count, the positions within the group unless all
// are sent, and the values. Positions are a list, or a bit for each replica if that is shorter.
#include "weft/core/replica_exchange.hpp"

#include <algorithm>
#include <bit>
#include <tuple>

#include "weft/core/check.hpp"

namespace weft {
namespace {

using Position = std::uint16_t;
static_assert(master_block_size <= std::size_t{1} << 16);

constexpr Work work_per_value = 2;
constexpr std::size_t most_bytes_of_a_plain_value = 16;

/// Larger values are lists, which cost by the byte.
Work work_to_unpack(ByteView part) {
  const std::size_t values = Reader(part).take<std::uint32_t>();
  return values * work_per_value + part.size() -
         std::min(part.size(), values * most_bytes_of_a_plain_value);
}

IdRange span_of(const ReplicaGroup& group) {
  return {raw(group.vertices.front()), raw(group.vertices.back()) + 1};
}

std::vector<Position> select(const ReplicaGroup& group, const VertexSet& only,
                             std::size_t members) {
  const Array<LocalId>& vertices = group.vertices;
  std::vector<Position> positions;
  if (16 * members < vertices.size()) {
    only.for_each(span_of(group), [&](LocalId vertex) {
      const auto found = std::ranges::lower_bound(vertices, vertex);
      if (*found == vertex) positions.push_back(static_cast<Position>(found - vertices.begin()));
    });
    return positions;
  }
  for (std::size_t i = 0; i < vertices.size(); ++i) {
    if (only.contains(vertices[i])) positions.push_back(static_cast<Position>(i));
  }
  return positions;
}

std::vector<LocalId> vertices_at(const ReplicaGroup& group,
                                 const std::vector<Position>& positions) {
  std::vector<LocalId> vertices;
  vertices.reserve(positions.size());
  for (const Position position : positions) {
    check(position < group.vertices.size(), "a position lies within its replica group");
    vertices.push_back(group.vertices[position]);
  }
  return vertices;
}

bool are_bits(std::size_t count, const ReplicaGroup& group) {
  return count * sizeof(Position) > (group.vertices.size() + 7) / 8;
}

void put_positions(const std::vector<Position>& positions, const ReplicaGroup& group, Writer& out) {
  if (!are_bits(positions.size(), group)) return out.put_each(std::span(positions));
  std::vector<std::uint8_t> bits((group.vertices.size() + 7) / 8);
  for (const Position position : positions) bits[position / 8] |= 1U << position % 8;
  out.put_each(std::span<const std::uint8_t>(bits));
}

std::vector<Position> take_positions(std::size_t count, const ReplicaGroup& group, Reader& in) {
  std::vector<Position> positions;
  if (!are_bits(count, group)) {
    positions.resize(count);
    in.get_each(std::span(positions));
    return positions;
  }
  std::vector<std::uint8_t> bits((group.vertices.size() + 7) / 8);
  in.get_each(std::span(bits));
  positions.reserve(count);
  for (std::size_t i = 0; i < bits.size(); ++i) {
    for (unsigned rest = bits[i]; rest != 0; rest &= rest - 1)
      positions.push_back(static_cast<Position>(8 * i + std::countr_zero(rest)));
  }
  check(positions.size() == count, "a part marks as many replicas as it counts");
  return positions;
}

/// `members` counts the vertices to send among all local ids that the group spans.
Bytes pack(const ReplicaGroup& group, const VertexSet* only, std::size_t members,
           const Column* column) {
  Writer out;
  std::vector<Position> positions;
  if (members < span_of(group).size()) {
    positions = select(group, *only, members);
    if (positions.empty()) return {};
  }
  if (positions.empty() || positions.size() == group.vertices.size()) {
    out.put(static_cast<std::uint32_t>(group.vertices.size()));
    if (column != nullptr) column->pack(group.vertices, out);
  } else {
    out.put(static_cast<std::uint32_t>(positions.size()));
    put_positions(positions, group, out);
    if (column != nullptr) column->pack(vertices_at(group, positions), out);
  }
  return std::move(out).finish();
}

void unpack(const ReplicaGroup& group, ByteView data, Column* column, VertexSet* arrived) {
  Reader in(data);
  const auto count = in.take<std::uint32_t>();
  check(count <= group.vertices.size(), "no more replicas arrive than were agreed");
  std::span<const LocalId> vertices = group.vertices;
  std::vector<LocalId> selected;
  if (count < vertices.size()) {
    selected = vertices_at(group, take_positions(count, group, in));
    vertices = selected;
  }
  if (column != nullptr) column->unpack(vertices, in);
  in.expect_end();
  if (arrived == nullptr) return;
  for (const LocalId vertex : vertices) arrived->insert(vertex);
}

struct Outgoing {
  WorkerId peer;
  std::vector<Part> parts;
};

std::vector<Outgoing> pack_all(Messenger& messenger, const std::vector<ReplicaGroup>& groups,
                               const VertexSet* only, const Column* column) {
  std::vector<std::size_t> members;
  members.reserve(groups.size());
  for (const ReplicaGroup& group : groups) {
    members.push_back(only != nullptr ? only->count(span_of(group)) : span_of(group).size());
  }
  std::vector<Bytes> packed(groups.size());
  messenger.executor().parallel_for(
      groups.size(),
      [&](std::size_t i) {
        return std::min(8 * members[i], groups[i].vertices.size()) * work_per_value;
      },
      [&](std::size_t i) {
        if (members[i] > 0) packed[i] = pack(groups[i], only, members[i], column);
      });

  std::vector<Outgoing> messages;
  for (std::size_t i = 0; i < groups.size(); ++i) {
    if (messages.empty() || messages.back().peer != groups[i].peer) {
      messages.push_back({groups[i].peer, {}});
    }
    if (!packed[i].empty())
      messages.back().parts.push_back({groups[i].block, std::move(packed[i])});
  }
  // Each worker starts with the next one up, so that no card is mobbed.
  std::ranges::rotate(messages,
                      std::ranges::upper_bound(messages, messenger.self(), {}, &Outgoing::peer));
  return messages;
}

struct Incoming {
  const ReplicaGroup* group;
  ByteView data;
};

}  // namespace

ReplicaExchange::ReplicaExchange(Messenger& messenger, const ReplicaGroups& groups, Toward toward,
                                 const VertexSet* only, Column* column)
    : messenger_(messenger),
      receiving_(toward == Toward::masters ? groups.masters : groups.mirrors),
      toward_(toward),
      column_(column),
      tag_(messenger.next_tag()) {
  const auto& sending = toward == Toward::masters ? groups.mirrors : groups.masters;
  if (sending.empty()) return;
  sending_ = messenger.runtime().scheduler.spawn(
      [&messenger, tag = tag_, messages = pack_all(messenger, sending, only, column)]() mutable {
        for (Outgoing& message : messages)
          messenger.send(message.peer, tag, std::move(message.parts));
      });
}

void ReplicaExchange::finish(VertexSet* arrived) {
  sending_.join();
  std::vector<Message> messages;
  std::vector<Incoming> incoming;
  for (auto group = receiving_.begin(); group != receiving_.end();) {
    const auto end =
        std::ranges::upper_bound(group, receiving_.end(), group->peer, {}, &ReplicaGroup::peer);
    for (const PartView& part :
         messages.emplace_back(messenger_.receive(group->peer, tag_)).parts) {
      group = std::ranges::find(group, end, part.index, &ReplicaGroup::block);
      check(group != end, "parts arrive for agreed groups, in order");
      incoming.push_back({&*group++, part.data});
    }
    group = end;
  }

  // Several peers may send to one master, so there a task takes a whole block, peer by peer.
  const bool by_block = toward_ == Toward::masters;
  const auto block = [](const Incoming& part) { return part.group->block; };
  if (by_block) std::ranges::stable_sort(incoming, {}, block);
  std::vector<std::size_t> starts;
  std::vector<Work> costs;
  for (std::size_t i = 0; i < incoming.size(); ++i) {
    if (i == 0 || !by_block || block(incoming[i]) != block(incoming[i - 1])) {
      starts.push_back(i);
      costs.push_back(0);
    }
    costs.back() += work_to_unpack(incoming[i].data);
  }
  starts.push_back(incoming.size());
  messenger_.executor().parallel_for(
      costs.size(), [&](std::size_t task) { return costs[task]; },
      [&](std::size_t task) {
        for (std::size_t i = starts[task]; i < starts[task + 1]; ++i) {
          unpack(*incoming[i].group, incoming[i].data, column_, arrived);
        }
      });
}

}  // namespace weft
