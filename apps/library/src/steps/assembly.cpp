// Sends rows to their masters, which join them and number the ghosts.
//
//   parcel   to each worker: the rows whose masters it has, and once each the far ends that they
//   name loan     to the master of each ghost: the ghost's number here
#include <algorithm>
#include <numeric>

#include "weft/distributed_graph.hpp"

namespace weft {
namespace {

using detail::ReplicaAddress;

/// Rows on their way to one worker.
struct Parcel {
  std::vector<ReplicaAddress> far_ends;
  /// The masters there, and the lengths of their rows.
  std::vector<std::pair<LocalId, std::uint32_t>> rows;
  /// Places in `far_ends`, row after row.
  Array<std::uint32_t> entries;
  /// Beside those, or empty if all are 1.
  WeightColumn weights;
};
/// By worker: one parcel or none.
using Parcels = std::vector<std::vector<Parcel>>;

Parcels pack_parcels(std::uint32_t workers, std::span<const ReplicaAddress> addresses,
                     std::span<const Adjacency* const> sides, bool has_weights) {
  auto form = WeightColumn::Form::none;
  detail::ListsByWorker rows(workers);
  std::vector<std::uint64_t> sizes(workers);
  for (std::uint32_t v = 0; v < addresses.size(); ++v) {
    std::uint64_t size = 0;
    for (const Adjacency* side : sides) size += side->row(LocalId{v}).size();
    if (size > 0) rows[addresses[v].worker].push_back(v);
    sizes[addresses[v].worker] += size;
  }
  for (const Adjacency* side : sides) {
    if (has_weights) form = std::max(form, side->weights.form());
  }
  Parcels parcels(workers);
  // For each far end: the last parcel that named it, and its place there.
  Array<std::pair<std::uint32_t, std::uint32_t>> named(addresses.size(), {workers, 0});
  for (std::uint32_t to = 0; to < workers; ++to) {
    if (rows[to].empty()) continue;
    Parcel& parcel = parcels[to].emplace_back();
    parcel.entries.resize(sizes[to]);
    parcel.weights.resize(sizes[to], form);
    std::uint64_t next = 0;
    for (const std::uint32_t v : rows[to]) {
      const std::uint64_t first = next;
      for (const Adjacency* side : sides) {
        for (std::uint64_t i = side->offsets[v]; i < side->offsets[v + 1]; ++i, ++next) {
          auto& [last, place] = named[raw(side->neighbors[i])];
          if (std::exchange(last, to) != to) {
            place = static_cast<std::uint32_t>(parcel.far_ends.size());
            parcel.far_ends.push_back(addresses[raw(side->neighbors[i])]);
          }
          parcel.entries[next] = place;
          if (form != WeightColumn::Form::none) parcel.weights.set(next, side->weights[i]);
        }
      }
      parcel.rows.emplace_back(addresses[v].local, static_cast<std::uint32_t>(next - first));
    }
  }
  return parcels;
}

/// `number_of` gives a far end's number here. It frees each parcel that it has read.
Adjacency join_parcels(std::vector<Parcel>& parcels, std::uint32_t replicas,
                       FunctionRef<LocalId(ReplicaAddress)> number_of) {
  Adjacency joined;
  joined.offsets.assign(replicas + std::size_t{2}, 0);
  auto form = WeightColumn::Form::none;
  for (const Parcel& parcel : parcels) {
    form = std::max(form, parcel.weights.form());
    for (const auto& [master, size] : parcel.rows)
      joined.offsets.at(raw(master) + std::size_t{2}) += size;
  }
  std::partial_sum(joined.offsets.begin(), joined.offsets.end(), joined.offsets.begin());
  joined.neighbors.resize(joined.offsets.back());
  joined.weights.resize(joined.offsets.back(), form);
  for (Parcel& held : parcels) {
    const Parcel parcel = std::move(held);
    std::vector<LocalId> numbers(parcel.far_ends.size());
    std::ranges::transform(parcel.far_ends, numbers.begin(), number_of);
    std::uint64_t next = 0;
    for (const auto& [master, size] : parcel.rows) {
      std::uint64_t& place = joined.offsets[raw(master) + std::size_t{1}];
      for (const std::uint64_t end = next + size; next < end; ++next, ++place) {
        joined.neighbors[place] = numbers.at(parcel.entries.at(next));
        if (form != WeightColumn::Form::none)
          joined.weights.set(place, parcel.weights.empty() ? 1 : parcel.weights[next]);
      }
    }
  }
  joined.offsets.pop_back();
  return joined;
}

/// By far end, and then by weight.
void sort_rows(Adjacency& side, IdRange rows) {
  std::vector<std::pair<LocalId, double>> row;
  for (std::uint32_t v = rows.begin; v < rows.end; ++v) {
    const std::uint64_t first = side.offsets[v];
    const std::span far_ends(side.neighbors.data() + first, side.offsets[v + 1] - first);
    if (side.weights.empty()) {
      std::ranges::sort(far_ends);
      continue;
    }
    row.clear();
    for (std::size_t i = 0; i < far_ends.size(); ++i)
      row.emplace_back(far_ends[i], side.weights[first + i]);
    std::ranges::sort(row);
    for (std::size_t i = 0; i < row.size(); ++i) {
      far_ends[i] = row[i].first;
      side.weights.set(first + i, row[i].second);
    }
  }
}

}  // namespace

void DistributedGraph::assemble(std::span<const ReplicaAddress> addresses,
                                const std::vector<std::vector<const Adjacency*>>& sides,
                                std::span<const GlobalId> master_ids, bool sorts_rows) {
  Executor& executor = worker().executor();
  const std::uint32_t self = worker().index();
  std::vector<std::vector<Parcel>> arrived;
  for (const std::vector<const Adjacency*>& parts : sides) {
    Parcels parcels;
    executor.run(3 * parts.size() * parts.front()->neighbors.size() + 2 * addresses.size(),
                 [&] { parcels = pack_parcels(worker().count(), addresses, parts, has_weights_); });
    arrived.push_back(worker().exchange(std::move(parcels)));
  }
  std::uint64_t far_ends = 0;
  std::uint64_t entries = 0;
  for (const std::vector<Parcel>& parcels : arrived) {
    for (const Parcel& parcel : parcels) {
      far_ends += parcel.far_ends.size();
      entries += parcel.entries.size();
    }
  }
  std::vector<std::shared_ptr<Adjacency>> rows;
  executor.run(40 * far_ends + 3 * entries + masters_, [&] {
    for (const std::vector<Parcel>& parcels : arrived) {
      for (const Parcel& parcel : parcels) {
        std::ranges::copy_if(parcel.far_ends, std::back_inserter(homes_),
                             [&](ReplicaAddress far_end) { return far_end.worker != self; });
      }
    }
    std::ranges::sort(homes_);
    homes_.erase(std::unique(homes_.begin(), homes_.end()), homes_.end());
    homes_.shrink_to_fit();
    if (masters_ + homes_.size() >= UINT32_MAX)
      throw InputError("a worker would hold 2^32 vertices or more; use more workers");
    const auto number_of = [&](ReplicaAddress far_end) {
      if (far_end.worker == self) return far_end.local;
      const auto ghost = std::ranges::lower_bound(homes_, far_end) - homes_.begin();
      return LocalId{masters_ + static_cast<std::uint32_t>(ghost)};
    };
    const auto replicas = static_cast<std::uint32_t>(masters_ + homes_.size());
    for (std::vector<Parcel>& parcels : arrived)
      rows.push_back(std::make_shared<Adjacency>(join_parcels(parcels, replicas, number_of)));
  });
  out_ = rows.front();
  in_ = rows.back();
  cut_pieces();
  if (sorts_rows) {
    for_pieces(10 * rows.size(), [&](std::size_t piece, unsigned /*lane*/) {
      for (const std::shared_ptr<Adjacency>& side : rows) sort_rows(*side, pieces_[piece]);
    });
  }
  link_ghosts();
  auto ids = std::make_shared<Array<GlobalId>>(masters_ + homes_.size());
  std::ranges::copy(master_ids, ids->begin());
  ids_ = *ids;
  own_ids_ = ids;
  share(*ids);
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

}  // namespace weft
