// A worker numbers only the sets of its own replicas, and learns their volumes from totals by key.
#include <algorithm>
#include <numeric>

#include "communities/level.hpp"

namespace weft::algorithms::communities {
namespace {

struct SetSize {
  double volume;
  std::uint64_t vertices;

  SetSize operator+(SetSize more) const { return {volume + more.volume, vertices + more.vertices}; }
};

}  // namespace

Partition::Partition(const Level& level) : level_(level) {
  const Worker& worker = level.graph.worker();
  const std::uint32_t masters = level.graph.masters();
  if (level.is_spread) {
    Array<Key> own(masters);
    level.graph.for_each(
        1, [&](LocalId v) { own[raw(v)] = Key{raw(v)} * worker.count() + worker.index(); });
    assign(std::move(own));
    return;
  }
  labels.resize(masters);
  volumes.resize(masters);
  level.graph.for_each(1, [&](LocalId v) {
    labels[raw(v)] = raw(v);
    volumes[raw(v)] = level.volumes[raw(v)];
  });
}

Partition::Partition(const Level& level, Array<Key> of_masters) : level_(level) {
  assign(std::move(of_masters));
}

void Partition::assign(Array<Key> of_masters) {
  const DistributedGraph& graph = level_.graph;
  const Worker& worker = graph.worker();
  Array<Key> of_replicas = std::move(of_masters);
  of_replicas.resize(graph.size());
  if (level_.is_spread) graph.share(of_replicas);
  const Groups sets(worker, of_replicas);
  worker.executor().run(graph.size() / 4, [&] {
    labels.assign(sets.local_places().begin(), sets.local_places().end());
  });
  if (!level_.is_spread) {
    volumes = sets.totals([&](std::uint32_t v) { return level_.volumes[v]; }, std::plus());
    return;
  }
  const auto size_of = [&](std::uint32_t v) {
    return v < graph.masters() ? SetSize{level_.volumes[v], 1} : SetSize{0, 0};
  };
  const Array<SetSize> sizes = sets.carry_back(sets.totals(size_of, std::plus()));
  synchronized_count_ = sets.count();
  keys_.resize(sets.local_keys());
  volumes.resize(keys_.size());
  is_single.resize(keys_.size());
  worker.executor().run(3 * Work{graph.size()}, [&] {
    for (std::uint32_t v = 0; v < graph.size(); ++v) {
      keys_[labels[v]] = of_replicas[v];
      volumes[labels[v]] = sizes[v].volume;
      is_single[labels[v]] = sizes[v].vertices == 1 ? 1 : 0;
    }
  });
  if (next_key_) return;
  // Should new keys wrap around and meet old ones, two sets become one, which later phases split.
  const Key last = worker.all_reduce(keys_.empty() ? 0 : keys_.back(),
                                     [](Key a, Key b) { return std::max(a, b); });
  next_key_ = last + 1 + worker.index();
}

void Partition::synchronize() {
  if (level_.is_spread) assign(keys());
}

std::uint32_t Partition::add_set() {
  if (volumes.size() >= UINT32_MAX - 1)
    throw InputError("a worker would hold 2^32 communities or more; use more workers");
  if (next_key_)
    keys_.push_back(std::exchange(*next_key_, *next_key_ + level_.graph.worker().count()));
  volumes.push_back(0);
  return static_cast<std::uint32_t>(volumes.size() - 1);
}

std::uint64_t Partition::count() const {
  if (level_.is_spread) return synchronized_count_;
  const Worker& worker = level_.graph.worker();
  std::uint64_t count = 0;
  worker.executor().run(volumes.size() / 2, [&] {
    count = std::ranges::count_if(volumes, [](double volume) { return volume > 0; });
  });
  return worker.all_reduce(count, std::plus());
}

Array<Key> Partition::keys() const {
  Array<Key> of_masters(level_.graph.masters());
  level_.graph.for_each(1, [&](LocalId v) { of_masters[raw(v)] = key_of(raw(v)); });
  return of_masters;
}

}  // namespace weft::algorithms::communities
