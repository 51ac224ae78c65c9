
#include "weft/graph_part.hpp"
#include "weft/core/replica_exchange.hpp"
#include "weft/io/disk_rows.hpp"
#include "weft/io/pairs.hpp"
#include "weft/io/result_table.hpp"

namespace weft {

GraphPart::GraphPart(Messenger& messenger, const Shard& shard, bool is_edge_cut)
    : messenger_(messenger), shard_(shard), graph_(shard.graph), is_edge_cut_(is_edge_cut) {}

std::vector<LocalId> GraphPart::masters_on(Side side) const {
  return weft::masters_on(graph_, side);
}
std::uint64_t GraphPart::edge_count() const { return shard_.facts.edges; }
bool GraphPart::has_times() const { return shard_.input.has_times; }
bool GraphPart::counts_from_one() const { return shard_.input.counts_from_one; }

std::optional<std::uint64_t> GraphPart::spare_bytes() const {
  return shard_.disk ? std::optional(shard_.disk->room_bytes) : std::nullopt;
}

void GraphPart::for_each_block(FunctionRef<void(const EdgeBlock&)> visit) const {
  const auto visit_rows = [&](const Adjacency& out, IdRange rows) {
    visit(detail::Maker::make<EdgeBlock>(out, rows));
  };
  if (shard_.disk) return for_each_window(messenger_.runtime(), shard_, visit_rows);
  if (graph_.out.offsets.empty())
    throw Error(
        "a program with `concludes_without_edges` must not call `for_each_block` at its end");
  visit_rows(graph_.out, is_edge_cut_ ? graph_.masters() : graph_.replicas());
}

std::vector<std::string> GraphPart::names() const {
  Array<std::string> names = replica_names(messenger_, shard_);
  return {std::make_move_iterator(names.begin()), std::make_move_iterator(names.end())};
}

std::vector<std::string> GraphPart::names_of(std::span<const std::uint64_t> ids) const {
  Array<std::string> names = vertex_names(messenger_, shard_, {ids.begin(), ids.end()});
  return {std::make_move_iterator(names.begin()), std::make_move_iterator(names.end())};
}

std::vector<std::optional<std::uint64_t>> GraphPart::find(
    const std::vector<SidedName>& names) const {
  std::vector<std::optional<std::uint64_t>> ids;
  for (const std::optional<GlobalId> id : find_vertices(messenger_, shard_, names))
    ids.push_back(id ? std::optional(raw(*id)) : std::nullopt);
  return ids;
}

void GraphPart::share_column(std::uint64_t work, FunctionRef<void(LocalId)> set,
                             Column& column) const {
  messenger_.executor().for_ranges(masters(), 1024, work, [&](std::size_t begin, std::size_t end) {
    for (auto v = static_cast<std::uint32_t>(begin); v < end; ++v) set(LocalId{v});
  });
  ReplicaExchange(messenger_, shard_.groups, Toward::mirrors, nullptr, &column).finish();
}

}  // namespace weft
