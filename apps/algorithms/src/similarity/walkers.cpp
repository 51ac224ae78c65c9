// node2vec's steps by rejection: propose an edge by weight, draw a height, and take the edge if its
// bias is higher. So there is no table for each pair of edges. The random numbers follow from the
// seed, the walk, the step and the trial, and so are the same on whichever worker they are drawn.
//
//   walker   to the master of the next vertex; that worker knows whether it adjoins the one before,
//            and sends the walker back if it rejects the step
//   visit    to the worker of the walk's start, for each step that is taken elsewhere
#include "similarity/walkers.hpp"

#include <algorithm>

#include "weft/core/stages.hpp"

namespace weft::algorithms::similarity {
namespace {

/// They take turns, so that their misses of the cache overlap.
constexpr std::size_t walkers_per_task = 64;
/// After so many rejections the step back is drawn apart. That takes a search, but keeps an extreme
/// `p` from rejecting nearly everything.
constexpr std::uint32_t plain_trials = 3;

}  // namespace

struct Walkers::Walker {
  std::uint64_t key;
  /// The ids of the last two vertices of the walk.
  std::uint64_t before;
  std::uint64_t last;
  Address last_at;
  /// Of a proposal that waits to be judged; else negative.
  double height;
  /// The proposed vertex, or else the last.
  LocalId at;
  std::uint32_t home;
  std::uint32_t number;
  std::uint32_t length;
  std::uint32_t trial;
};

struct Walkers::Visit {
  std::uint64_t id;
  std::uint32_t number;
  std::uint32_t position;
};

/// By the worker that they go to.
struct Walkers::Outbox {
  std::vector<std::pair<std::uint32_t, Walker>> walkers;
  std::vector<std::pair<std::uint32_t, Visit>> visits;
};

Walkers::Walkers(const DistributedGraph& graph, const Walks& options)
    : graph_(graph),
      options_(options),
      self_(graph.worker().index()),
      seed_(graph.worker().random("walks").next()),
      is_biased_(options.p != 1 || options.q != 1),
      rows_(graph, options.weighted) {
  if (graph.worker().count() > 1) addresses_ = addresses_of_replicas(graph);
}

/// The first, and the one after the last.
std::pair<std::uint64_t, std::uint64_t> Walkers::arcs_to(LocalId master, std::uint64_t id) const {
  const LocalId* const targets = rows_.targets.data();
  const auto found =
      std::ranges::equal_range(targets + rows_.first(master), targets + rows_.end(master), id, {},
                               [&](LocalId v) { return rows_.id(v); });
  return {found.begin() - targets, found.end() - targets};
}

std::uint64_t Walkers::propose(Walker& walker) const {
  RandomStream random(walker.key ^ mix(std::uint64_t{walker.length} << 32 | walker.trial));
  const std::uint64_t first = rows_.first(walker.at);
  const std::uint64_t end = rows_.end(walker.at);
  const double* const shares = rows_.shares.data();
  const auto degree = static_cast<double>(static_cast<std::int64_t>(end - first));
  // The row's edges lie side by side from 0 to 1.
  const auto start_of = [&](std::uint64_t arc) {
    if (!options_.weighted) return static_cast<double>(arc - first) / degree;
    return arc == first ? 0 : shares[arc - 1];
  };
  const auto arc_at = [&](double point) -> std::uint64_t {
    if (options_.weighted)
      return std::upper_bound(shares + first, shares + end - 1, point) - shares;
    return std::min(first + static_cast<std::int64_t>(point * degree), end - 1);
  };
  const double point = random.unit();
  walker.height = 0;
  if (!is_biased_ || walker.length == 1) return arc_at(point);
  const double highest_onward = std::max(1.0, 1 / options_.q);
  if (walker.trial < plain_trials) {
    walker.height = random.unit() * std::max(highest_onward, 1 / options_.p);
    return arc_at(point);
  }
  const auto [back, back_end] = arcs_to(walker.at, walker.before);
  const double back_share = start_of(back_end) - start_of(back);
  const double back_mass = back_share / options_.p;
  if (random.unit() * (back_mass + (1 - back_share) * highest_onward) < back_mass) return back;
  walker.height = random.unit() * highest_onward;
  const double onward = point * (1 - back_share);
  return arc_at(onward < start_of(back) ? onward : onward + back_share);
}

/// Takes the proposed step or rejects it, unless only another worker can tell.
void Walkers::judge(Walker& walker, Outbox& outbox) {
  const std::uint64_t id = rows_.id(walker.at);
  bool is_taken = true;
  if (walker.height > 0 && id == walker.before) {
    is_taken = walker.height * options_.p < 1;
  } else if (walker.height > 0) {
    const bool if_near = walker.height < 1;
    is_taken = walker.height * options_.q < 1;
    if (is_taken != if_near) {
      if (!graph_.is_master(walker.at)) return;
      const auto [first, end] = arcs_to(walker.at, walker.before);
      if (first != end) is_taken = if_near;
    }
  }
  walker.height = -1;
  if (!is_taken) {
    ++walker.trial;
    return;
  }
  const Visit visit{id, walker.number, walker.length++};
  if (walker.home == self_)
    record(visit);
  else
    outbox.visits.emplace_back(walker.home, visit);
  walker.before = std::exchange(walker.last, id);
  walker.last_at =
      graph_.is_master(walker.at) ? Address{self_, walker.at} : addresses_[raw(walker.at)];
  walker.trial = 0;
}

/// False if the walk has ended, or has left for another worker.
bool Walkers::can_go_on(Walker& walker, Outbox& outbox) {
  if (walker.length == options_.length) return false;
  const Address next = walker.height < 0 ? walker.last_at : addresses_[raw(walker.at)];
  walker.at = next.master;
  if (next.worker == self_) return rows_.first(walker.at) != rows_.end(walker.at);
  outbox.walkers.emplace_back(next.worker, walker);
  return false;
}

void Walkers::record(const Visit& visit) {
  paths_[std::size_t{visit.number} * options_.length + visit.position] = visit.id;
  lengths_[visit.number] = std::max(lengths_[visit.number], visit.position + 1);
}

void Walkers::advance(std::vector<Walker>& walkers, Outbox& outbox) {
  std::array<std::uint64_t, walkers_per_task> arcs{};
  for (std::size_t count = walkers.size(); count > 0;) {
    for (std::size_t i = 0; i < count;) {
      if (walkers[i].height >= 0) judge(walkers[i], outbox);
      if (!can_go_on(walkers[i], outbox)) {
        walkers[i] = walkers[--count];
        continue;
      }
      arcs[i] = propose(walkers[i]);
      prefetch(&rows_.targets[arcs[i++]]);
    }
    for (std::size_t i = 0; i < count; ++i) {
      walkers[i].at = rows_.targets[arcs[i]];
      prefetch(&rows_.heads[raw(walkers[i].at)]);
      prefetch(&rows_.heads[raw(walkers[i].at) + 1]);
    }
  }
}

void Walkers::run(std::span<const LocalId> starts) {
  const Worker& worker = graph_.worker();
  std::size_t count = starts.size() * options_.walks;
  if (count > UINT32_MAX) throw InputError("a worker would hold 2^32 walks or more; lower --walks");
  paths_.clear();
  paths_.resize(count * options_.length);
  lengths_.assign(count, 0);
  const auto begin_walk = [&](std::size_t number) {
    const LocalId start = starts[number / options_.walks];
    const std::uint64_t id = rows_.id(start);
    record({id, static_cast<std::uint32_t>(number), 0});
    return Walker{.key = mix(mix(seed_ + id) + number % options_.walks),
                  .last = id,
                  .last_at = {self_, start},
                  .height = -1,
                  .at = start,
                  .home = self_,
                  .number = static_cast<std::uint32_t>(number),
                  .length = 1};
  };
  const Work per_walker = Work{is_biased_ ? 20U : 4U} * (worker.count() > 1 ? 3 : options_.length);
  std::vector<Walker> arrived;
  for (bool is_first = true;; is_first = false, count = arrived.size()) {
    std::vector<Outbox> outboxes(count / walkers_per_task + 1);
    worker.executor().for_ranges(count, walkers_per_task, per_walker,
                                 [&](std::size_t begin, std::size_t end) {
                                   std::vector<Walker> own(end - begin);
                                   for (std::size_t i = begin; i < end; ++i)
                                     own[i - begin] = is_first ? begin_walk(i) : arrived[i];
                                   advance(own, outboxes[begin / walkers_per_task]);
                                 });
    if (worker.count() == 1) return;
    std::vector<std::vector<Walker>> leaving(worker.count());
    std::vector<std::vector<Visit>> reported(worker.count());
    worker.executor().run(8 * count, [&] {
      for (const Outbox& outbox : outboxes) {
        for (const auto& [to, walker] : outbox.walkers) leaving[to].push_back(walker);
        for (const auto& [to, visit] : outbox.visits) reported[to].push_back(visit);
      }
    });
    arrived = worker.exchange(std::move(leaving));
    const std::vector<Visit> visits = worker.exchange(std::move(reported));
    worker.executor().run(2 * visits.size(), [&] {
      for (const Visit& visit : visits) record(visit);
    });
    if (worker.all_reduce(arrived.empty(), std::logical_and())) return;
  }
}

}  // namespace weft::algorithms::similarity
