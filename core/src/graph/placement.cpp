// Every worker sorts its replicas by the same rule, so a master and a mirror list their shared
// vertices alike without sending them. The master only tells each peer how many fall in each of
// its blocks, with a checksum of their ids.
#include "graph/placement.hpp"

#include <algorithm>
#include <limits>

#include "graph/directory.hpp"
#include "weft/core/check.hpp"
#include "weft/core/collectives.hpp"
#include "weft/core/radix_sort.hpp"

namespace weft {
namespace {

struct Ranked {
  /// 0 for masters, and for mirrors one more than their master's worker.
  std::uint32_t run;
  std::uint32_t ends;
  /// The vertex's place in the census.
  std::uint32_t vertex;
};

struct GroupNotice {
  std::uint32_t block = 0;
  std::uint32_t size = 0;
  std::uint64_t checksum = 0;
};

/// The replicas in order of local id: by run, then by falling degree, then by global id.
Array<Ranked> rank_replicas(const Election& election, WorkerId self, std::uint32_t least_ends) {
  Array<Ranked> ranked(election.verdicts.size());
  std::uint32_t most_ends = 0;
  for (std::uint32_t vertex = 0; vertex < ranked.size(); ++vertex) {
    const auto [master, ends] = election.verdicts[vertex];
    ranked[vertex] = {master == self ? 0 : raw(master) + 1, std::max(ends, least_ends), vertex};
    most_ends = std::max(most_ends, ranked[vertex].ends);
  }
  const auto degree_bits = std::bit_width(most_ends);
  radix_sort(ranked, [&](const Ranked& replica) {
    return std::uint64_t{replica.run} << degree_bits | (most_ends - replica.ends);
  });
  return ranked;
}

std::vector<ReplicaGroup> group_masters(const Election& election, const Census& census,
                                        const Placement& placement, std::uint32_t masters) {
  struct Shared {
    WorkerId peer;
    LocalId master;
  };
  Array<Shared> shared;
  shared.reserve(election.mirrors.size());
  for (const auto [vertex, worker] : election.mirrors) {
    shared.push_back({worker, placement.local_ids[census.vertices[vertex].number]});
    check(raw(shared.back().master) < masters, "only a master is told of mirrors");
  }
  const auto master_bits = std::bit_width(masters);
  radix_sort(shared,
             [&](Shared s) { return std::uint64_t{raw(s.peer)} << master_bits | raw(s.master); });

  std::vector<ReplicaGroup> groups;
  for (const auto [peer, master] : shared) {
    const std::uint32_t block = raw(master) / master_block_size;
    if (groups.empty() || groups.back().peer != peer || groups.back().block != block) {
      groups.push_back({peer, block, {}});
    }
    groups.back().vertices.push_back(master);
  }
  return groups;
}

GroupNotice notice_of(const ReplicaGroup& group, const LocalGraph& graph) {
  GroupNotice notice{group.block, static_cast<std::uint32_t>(group.vertices.size()), 0};
  for (const LocalId vertex : group.vertices) {
    notice.checksum = notice.checksum * 0x9e3779b97f4a7c15 + mix(raw(graph.ids[raw(vertex)]));
  }
  return notice;
}

std::vector<Bytes> announce(const Shard& shard, std::uint32_t workers) {
  std::vector<Writer> notices(workers);
  for (const ReplicaGroup& group : shard.groups.masters) {
    notices[raw(group.peer)].put(notice_of(group, shard.graph));
  }
  return finish_each(std::move(notices));
}

std::vector<ReplicaGroup> group_mirrors(const std::vector<Message>& notices,
                                        const LocalGraph& graph) {
  std::vector<ReplicaGroup> groups;
  IdRange rest = graph.mirrors();
  for (const Message& message : notices) {
    for (Reader reader(message.body()); !reader.at_end();) {
      const auto notice = reader.take<GroupNotice>();
      check(notice.size > 0 && notice.size <= std::min(rest.size(), master_block_size),
            "a master announces only mirrors that exist");
      ReplicaGroup& group = groups.emplace_back(ReplicaGroup{message.from, notice.block, {}});
      group.vertices.resize(notice.size);
      for (LocalId& vertex : group.vertices) vertex = LocalId{rest.begin++};
      check(notice_of(group, graph).checksum == notice.checksum,
            "a master and a mirror list their shared vertices alike");
    }
  }
  check(rest.size() == 0, "every mirror has a master");
  return groups;
}

}  // namespace

Placement place_vertices(Messenger& messenger, const Census& census, Shard& shard,
                         std::uint32_t least_ends) {
  Executor& executor = messenger.executor();
  LocalGraph& graph = shard.graph;
  const std::size_t replicas = census.vertices.size();
  const Election election = elect_masters(messenger, census);

  Array<Ranked> ranked;
  executor.run(15 * replicas,
               [&] { ranked = rank_replicas(election, messenger.self(), least_ends); });
  graph.master_count = static_cast<std::uint32_t>(
      std::ranges::upper_bound(ranked, 0U, {}, &Ranked::run) - ranked.begin());
  graph.ids.resize(replicas);
  Placement placement{Array<LocalId>(census.number_bound), Array<std::uint32_t>(replicas),
                      graph.master_count};
  executor.for_ranges(replicas, 65536, 10, [&](std::size_t begin, std::size_t end) {
    for (std::size_t local = begin; local < end; ++local) {
      const SeenVertex& seen = census.vertices[ranked[local].vertex];
      graph.ids[local] = seen.id;
      placement.local_ids[seen.number] = LocalId{static_cast<std::uint32_t>(local)};
      placement.ends[local] = seen.ends;
    }
  });

  std::vector<Bytes> outgoing;
  executor.run(25 * election.mirrors.size(), [&] {
    shard.groups.masters = group_masters(election, census, placement, graph.master_count);
    outgoing = announce(shard, messenger.workers());
  });
  const std::vector<Message> notices = all_to_all(messenger, std::move(outgoing));
  executor.run(Work{3} * graph.mirrors().size(),
               [&] { shard.groups.mirrors = group_mirrors(notices, graph); });
  return placement;
}

}  // namespace weft
