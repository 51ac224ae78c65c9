// Lays a graph out with all edges at their masters. A lone worker uses the shard's rows as they
// are.
#include "weft/distributed_graph.hpp"

#include <algorithm>
#include <numeric>

#include "steps/arc.hpp"
#include "weft/core/radix_sort.hpp"
#include "weft/core/replica_exchange.hpp"

namespace weft {
namespace {

constexpr std::uint32_t most_rows_in_piece = 4096;
constexpr std::uint64_t most_arcs_in_piece = 1 << 16;

std::shared_ptr<const Adjacency> borrow_rows(const Adjacency& rows) {
  return {std::shared_ptr<const Adjacency>(), &rows};
}

/// Collective; blocks.
detail::PerVertex<detail::ReplicaAddress> addresses_of_masters(Messenger& messenger,
                                                               const Shard& shard) {
  detail::PerVertex<detail::ReplicaAddress> addresses(shard.graph.ids.size());
  for (std::uint32_t v = 0; v < shard.graph.master_count; ++v)
    addresses[LocalId{v}] = {raw(messenger.self()), LocalId{v}};
  detail::TypedColumn<detail::ReplicaAddress, detail::Overwrite> column(addresses, {});
  ReplicaExchange(messenger, shard.groups, Toward::mirrors, nullptr, &column).finish();
  return addresses;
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
  const detail::PerVertex<ReplicaAddress> addresses =
      addresses_of_masters(host.messenger, host.shard);
  std::vector<std::vector<Arc>> sides;
  std::vector<std::vector<Arc>> outgoing(worker.count());
  for (const Adjacency* side : {&shard.out, &shard.in}) {
    worker.executor().run(4 * side->neighbors.size() + shard.ids.size(), [&] {
      for (std::uint32_t v = 0; v < shard.ids.size(); ++v) {
        const ReplicaAddress home = addresses[LocalId{v}];
        const std::span<const LocalId> row = side->row(LocalId{v});
        const RowWeights row_weights = weights(*side, LocalId{v});
        for (std::size_t i = 0; i < row.size(); ++i)
          outgoing[home.worker].push_back({home.local, addresses[row[i]], row_weights[i]});
      }
    });
    if (!shard.directed && side == &shard.out) continue;
    sides.push_back(worker.exchange(std::move(outgoing)));
    outgoing = std::vector<std::vector<Arc>>(worker.count());
  }
  assemble(std::move(sides), std::span(shard.ids).first(masters_));
}

void DistributedGraph::assemble(std::vector<std::vector<Arc>> sides,
                                std::span<const GlobalId> master_ids) {
  Executor& executor = worker().executor();
  const std::uint32_t self = worker().index();
  std::vector<Array<Arc>> sorted(sides.size());
  executor.run(20 * detail::entries_in(sides), [&] {
    for (std::size_t side = 0; side < sides.size(); ++side) {
      sorted[side].assign(sides[side].begin(), sides[side].end());
      release(sides[side]);
      // Masters come first, then ghosts by address, as their numbers will.
      radix_sort(sorted[side], [self](const Arc& arc) {
        const auto [there, local] = arc.far_end;
        return address_key({there == self ? 0 : there + 1, local});
      });
      const auto before = std::ssize(homes_);
      for (const Arc& arc : sorted[side]) {
        if (arc.far_end.worker != self &&
            (std::ssize(homes_) == before || homes_.back() != arc.far_end))
          homes_.push_back(arc.far_end);
      }
      std::inplace_merge(homes_.begin(), homes_.begin() + before, homes_.end());
    }
    homes_.erase(std::unique(homes_.begin(), homes_.end()), homes_.end());
  });
  if (masters_ + homes_.size() >= UINT32_MAX)
    throw InputError("a worker would hold 2^32 vertices or more; use more workers");

  const auto rows_of = [&](Array<Arc> arcs) {
    auto rows = std::make_shared<Adjacency>();
    executor.run(8 * arcs.size() + masters_, [&] {
      rows->offsets.assign(masters_ + std::size_t{2}, 0);
      auto form = WeightColumn::Form::none;
      for (const Arc& arc : arcs) {
        ++rows->offsets.at(raw(arc.row) + std::size_t{2});
        if (arc.weight != 1) form = std::max(form, WeightColumn::Form::narrow);
        if (!WeightColumn::fits_float(arc.weight)) form = WeightColumn::Form::wide;
      }
      std::partial_sum(rows->offsets.begin(), rows->offsets.end(), rows->offsets.begin());
      rows->neighbors.resize(arcs.size());
      rows->weights.resize(arcs.size(), form);
      std::uint32_t ghost = 0;
      for (const auto& [row, far_end, weight] : arcs) {
        while (far_end.worker != self && homes_[ghost] != far_end) ++ghost;
        const std::uint64_t place = rows->offsets[raw(row) + std::size_t{1}]++;
        rows->neighbors[place] = far_end.worker == self ? far_end.local : LocalId{masters_ + ghost};
        if (form != WeightColumn::Form::none) rows->weights.set(place, weight);
      }
      rows->offsets.pop_back();
    });
    return rows;
  };
  in_ = out_ = rows_of(std::move(sorted[0]));
  if (sorted.size() > 1) in_ = rows_of(std::move(sorted[1]));
  link_ghosts();
  auto ids = std::make_shared<Array<GlobalId>>(masters_ + homes_.size());
  std::ranges::copy(master_ids, ids->begin());
  ids_ = *ids;
  own_ids_ = ids;
  share(*ids);
  cut_pieces();
}

void DistributedGraph::link_ghosts() {
  using Loan = std::pair<LocalId, LocalId>;  // A master, and its ghost.
  std::vector<std::vector<Loan>> loans(worker().count());
  borrowed_.resize(loans.size());
  lent_.resize(loans.size());
  worker().executor().run(2 * homes_.size(), [&] {
    for (std::uint32_t i = 0; i < homes_.size(); ++i) {
      borrowed_[homes_[i].worker].push_back(masters_ + i);
      loans[homes_[i].worker].emplace_back(homes_[i].local, LocalId{masters_ + i});
    }
  });
  loans = worker().exchange_lists(std::move(loans));
  worker().executor().run(6 * detail::entries_in(loans) + masters_, [&] {
    first_ghosts_.assign(masters_ + std::size_t{2}, 0);
    for (const std::vector<Loan>& list : loans) {
      for (const Loan& loan : list) ++first_ghosts_.at(raw(loan.first) + std::size_t{2});
    }
    std::partial_sum(first_ghosts_.begin(), first_ghosts_.end(), first_ghosts_.begin());
    ghosts_.resize(first_ghosts_.back());
    for (std::uint32_t peer = 0; peer < loans.size(); ++peer) {
      for (const auto& [master, ghost] : loans[peer]) {
        lent_[peer].push_back(raw(master));
        ghosts_[first_ghosts_[raw(master) + std::size_t{1}]++] = {peer, ghost};
      }
    }
  });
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
