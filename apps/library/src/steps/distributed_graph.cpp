// Lays a graph out with all edges at their masters. A lone worker uses the shard's rows as they
// are.
#include "weft/distributed_graph.hpp"

#include <algorithm>

#include "weft/core/replica_exchange.hpp"

namespace weft {
namespace {

constexpr std::uint32_t most_rows_in_piece = 4096;
constexpr std::uint64_t most_arcs_in_piece = 1 << 16;

std::shared_ptr<const Adjacency> borrow_rows(const Adjacency& rows) {
  return {std::shared_ptr<const Adjacency>(), &rows};
}

/// Collective; blocks.
Array<detail::ReplicaAddress> addresses_of_masters(Messenger& messenger, const Shard& shard) {
  detail::PerVertex<detail::ReplicaAddress> addresses(shard.graph.ids.size());
  for (std::uint32_t v = 0; v < shard.graph.master_count; ++v)
    addresses[LocalId{v}] = {raw(messenger.self()), LocalId{v}};
  detail::TypedColumn<detail::ReplicaAddress, detail::Overwrite> column(addresses, {});
  ReplicaExchange(messenger, shard.groups, Toward::mirrors, nullptr, &column).finish();
  Array<detail::ReplicaAddress> listed(addresses.size());
  for (std::uint32_t v = 0; v < listed.size(); ++v) listed[v] = addresses[LocalId{v}];
  return listed;
}

}  // namespace

DistributedGraph::DistributedGraph(const Worker& worker, std::uint32_t masters,
                                   std::uint64_t vertex_count)
    : worker_(&worker), masters_(masters), vertex_count_(vertex_count) {}

DistributedGraph::DistributedGraph(const Worker& worker, const detail::StepHost& host)
    : DistributedGraph(worker, host.shard.graph.master_count, host.shard.graph.total_vertices) {
  const LocalGraph& shard = host.shard.graph;
  has_weights_ = host.reads_weights;
  if (worker.count() == 1) {
    out_ = borrow_rows(host.joined != nullptr ? *host.joined : shard.out);
    in_ = shard.directed ? borrow_rows(shard.in) : out_;
    ids_ = shard.ids;
    cut_pieces();
    return;
  }
  using Sides = std::vector<std::vector<const Adjacency*>>;
  assemble(addresses_of_masters(host.messenger, host.shard),
           shard.directed ? Sides{{&shard.out}, {&shard.in}} : Sides{{&shard.out, &shard.in}},
           std::span(shard.ids).first(masters_), true);
}

void DistributedGraph::cut_pieces() {
  for (std::uint32_t begin = 0; begin < masters_; begin = pieces_.back().end) {
    std::uint32_t rows = std::min(most_rows_in_piece, masters_ - begin);
    while (rows > 1 && std::max(out_->arcs({begin, begin + rows}),
                                in_->arcs({begin, begin + rows})) > most_arcs_in_piece)
      rows /= 2;
    pieces_.push_back({begin, begin + rows});
  }
}

void DistributedGraph::for_pieces(Work work, FunctionRef<void(std::size_t, unsigned)> visit) const {
  const auto cost = [&](std::size_t i) {
    return work * (pieces_[i].size() + (out_->arcs(pieces_[i]) + in_->arcs(pieces_[i])) / 2);
  };
  worker().run_in_lanes(pieces_.size(), cost, visit);
}

void DistributedGraph::for_ranges(
    Work work, FunctionRef<void(unsigned, std::uint32_t, std::uint32_t)> visit) const {
  for_pieces(work,
             [&](std::size_t i, unsigned lane) { visit(lane, pieces_[i].begin, pieces_[i].end); });
}

detail::ReplicaAddress DistributedGraph::address_of(LocalId replica) const {
  if (raw(replica) >= size()) throw Error("`send` takes replicas of its own graph");
  return is_master(replica) ? ReplicaAddress{worker().index(), replica}
                            : homes_[raw(replica) - masters_];
}

std::span<const detail::ReplicaAddress> DistributedGraph::ghosts_of(LocalId master) const {
  if (!is_master(master)) throw Error("`send_to_ghosts` takes masters of its own graph");
  return {ghosts_.data() + first_ghosts_[raw(master)],
          ghosts_.data() + first_ghosts_[raw(master) + std::size_t{1}]};
}

}  // namespace weft
