// node2vec's steps by rejection: propose an edge by weight, draw a height, and take the edge if its
// bias is higher. So there is no table for each pair of edges. The random numbers follow from the
// seed, the walk, the step and the trial, and so are the same on whichever worker they are drawn.
//
//   walker   to the master of the next vertex; that worker knows whether it adjoins the one before,
//            and sends the walker back if it rejects the step
//   visit    to the worker of the walk's start, for each step that is taken elsewhere
#include "similarity/walkers.hpp"

#include <algorithm>
#include <optional>

#include "weft/core/stages.hpp"

namespace weft::algorithms::similarity {
namespace {

/// They take turns, so that their misses of the cache overlap.
constexpr std::size_t walkers_per_task = 64;

/// A binary search for the last arc that passes a test, or else for the first arc.
struct Search {
  std::uint64_t arc;
  std::uint32_t arcs;
  std::uint32_t walker;
};

/// Takes the searches one level at a time. Calls `finish(walker, arc)` for each.
template <class Passes, class Fetch, class Finish>
void search_together(std::span<Search> searches, const Passes& passes, const Fetch& fetch,
                     const Finish& finish) {
  for (std::size_t count = searches.size(); count > 0;) {
    for (Search search : searches.first(std::exchange(count, 0))) {
      if (search.arcs == 1) {
        finish(search.walker, search.arc);
        continue;
      }
      const std::uint32_t half = search.arcs / 2;
      search.arc += half * std::uint64_t{passes(search.walker, search.arc + half)};
      search.arcs -= half;
      fetch(search.arc + search.arcs / 2);
      searches[count++] = search;
    }
  }
}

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
  /// Whether the proposed vertex has an edge to the one before, where that matters and is known.
  std::optional<bool> is_near;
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
      highest_bias_(std::max(1.0, 1 / options.q)),
      plain_trials_(1 / options.p > 8 * highest_bias_ ? 0 : 16),
      rows_(graph, options.weighted) {
  if (graph.worker().count() > 1) addresses_ = addresses_of_replicas(graph);
}

/// The edges of a row lie side by side from 0 to 1, so a point proposes one. It also sets the
/// height.
inline double Walkers::draw_point(Walker& walker) const {
  RandomStream random(walker.key ^ mix(std::uint64_t{walker.length} << 32 | walker.trial));
  walker.height = 0;
  if (!is_biased_ || walker.length == 1) return random.unit();
  if (walker.trial >= plain_trials_) return draw_point_or_return(walker, random);
  walker.height = random.unit() * std::max(highest_bias_, 1 / options_.p);
  return random.unit();
}

/// Draws the step back apart from the others. That takes a search, but keeps an extreme `p` from
/// rejecting nearly everything.
double Walkers::draw_point_or_return(Walker& walker, RandomStream& random) const {
  const std::uint64_t first = rows_.first(walker.at);
  const auto row = std::span(rows_.targets).subspan(first, rows_.end(walker.at) - first);
  const auto start_of = [&](auto target) {
    const auto place = static_cast<std::size_t>(target - row.begin());
    if (!options_.weighted) return static_cast<double>(place) / static_cast<double>(row.size());
    return place == 0 ? 0 : rows_.shares[first + place - 1];
  };
  const auto back =
      std::ranges::equal_range(row, walker.before, {}, [&](LocalId v) { return rows_.id(v); });
  const double start = start_of(back.begin());
  const double share = start_of(back.end()) - start;
  const double mass = share / options_.p;
  if (random.unit() * (mass + (1 - share) * highest_bias_) < mass) return start + share / 2;
  walker.height = random.unit() * highest_bias_;
  const double point = random.unit() * (1 - share);
  return point < start ? point : point + share;
}

void Walkers::propose(std::span<Walker> walkers) const {
  std::array<std::uint64_t, walkers_per_task> arcs;
  std::array<double, walkers_per_task> points;
  std::array<Search, walkers_per_task> searches;
  const auto choose = [&](std::uint32_t i, std::uint64_t arc) {
    prefetch(&rows_.targets[arcs[i] = arc]);
  };
  for (std::uint32_t i = 0; i < walkers.size(); ++i) {
    const std::uint64_t first = rows_.first(walkers[i].at);
    const auto degree = static_cast<std::uint32_t>(rows_.end(walkers[i].at) - first);
    points[i] = draw_point(walkers[i]);
    if (options_.weighted)
      searches[i] = {first, degree, i};
    else
      choose(i, first + std::min(static_cast<std::uint32_t>(points[i] * degree), degree - 1));
  }
  if (options_.weighted) {
    search_together(
        std::span(searches).first(walkers.size()),
        [&](std::uint32_t i, std::uint64_t arc) { return rows_.shares[arc - 1] <= points[i]; },
        [&](std::uint64_t arc) { prefetch(rows_.shares.data() + arc); }, choose);
  }
  for (std::size_t i = 0; i < walkers.size(); ++i) {
    walkers[i].at = rows_.targets[arcs[i]];
    prefetch(&rows_.heads[raw(walkers[i].at)]);
    prefetch(&rows_.heads[raw(walkers[i].at) + 1]);
  }
}

void Walkers::find_adjacency(std::span<Walker> walkers) const {
  std::array<Search, walkers_per_task> searches;
  std::size_t count = 0;
  for (std::uint32_t i = 0; i < walkers.size(); ++i) {
    Walker& walker = walkers[i];
    const bool matters = (walker.height < 1) != (walker.height * options_.q < 1);
    if (!matters || !graph_.is_master(walker.at)) continue;
    walker.is_near = false;
    const std::uint64_t first = rows_.first(walker.at);
    const auto degree = static_cast<std::uint32_t>(rows_.end(walker.at) - first);
    if (degree > 0) searches[count++] = {first, degree, i};
  }
  const auto id_at = [&](std::uint64_t arc) { return rows_.id(rows_.targets[arc]); };
  search_together(
      std::span(searches).first(count),
      [&](std::uint32_t i, std::uint64_t arc) { return id_at(arc) <= walkers[i].before; },
      [&](std::uint64_t arc) { prefetch(&rows_.targets[arc]); },
      [&](std::uint32_t i, std::uint64_t arc) {
        walkers[i].is_near = id_at(arc) == walkers[i].before;
      });
}

/// Takes the proposed step or rejects it, unless only another worker can tell.
inline void Walkers::judge(Walker& walker, Outbox& outbox) {
  const std::uint64_t id = rows_.id(walker.at);
  bool is_taken = true;
  if (walker.height > 0) {
    const bool if_near = walker.height < 1;
    const bool if_far = walker.height * options_.q < 1;
    if (id != walker.before && if_near != if_far && !walker.is_near) return;
    is_taken = std::exchange(walker.is_near, {}).value_or(false) ? if_near : if_far;
    if (id == walker.before) is_taken = walker.height * options_.p < 1;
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
inline bool Walkers::can_go_on(Walker& walker, Outbox& outbox) {
  if (walker.length == options_.length) return false;
  const Address next = walker.height < 0 ? walker.last_at : addresses_[raw(walker.at)];
  walker.at = next.master;
  if (next.worker == self_) return rows_.first(walker.at) != rows_.end(walker.at);
  outbox.walkers.emplace_back(next.worker, walker);
  return false;
}

inline void Walkers::record(const Visit& visit) {
  paths_[std::size_t{visit.number} * options_.length + visit.position] = visit.id;
  lengths_[visit.number] = std::max(lengths_[visit.number], visit.position + 1);
}

void Walkers::advance(std::span<Walker> walkers, Outbox& outbox) {
  while (!walkers.empty()) {
    if (options_.q != 1) find_adjacency(walkers);
    std::size_t count = walkers.size();
    for (std::size_t i = 0; i < count;) {
      if (walkers[i].height >= 0) judge(walkers[i], outbox);
      if (can_go_on(walkers[i], outbox))
        ++i;
      else
        walkers[i] = walkers[--count];
    }
    walkers = walkers.first(count);
    propose(walkers);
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
