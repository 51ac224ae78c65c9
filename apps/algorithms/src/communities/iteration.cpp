// One iteration of Leiden or Louvain: move the vertices, contract connected sets of them, and
// repeat on the smaller graph until no vertex moves. Louvain contracts the connected pieces of each
// community. Leiden contracts smaller parts, which start the next level in their old community and
// may still leave it. Only the graph of the current level is kept, and the groups that lead to it.
//
// Effort goes where it is cheap: a large level gets few passes, tiny communities there are not
// refined, and the first level that is a small
// share of a large input is iterated on twice.
#include "communities/iteration.hpp"

#include <algorithm>
#include <atomic>
#include <memory>
#include <vector>

namespace weft::algorithms::communities {
namespace {

// The size of a graph is the count of its vertices and arcs.

/// The contraction of a graph up to this size goes to one worker, where a pass needs no messages.
constexpr std::uint64_t most_gathered = 1 << 16;
/// From this size, a level's passes end early.
constexpr std::uint64_t least_large = 1 << 20;
constexpr double tolerance_of_large = 0.2;
constexpr double tolerance_of_small = 0.01;
constexpr std::uint64_t least_shrinking_of_top = 16;
/// A large level whose communities have fewer vertices on average has little to refine.
constexpr std::uint64_t least_refined_size = 5;
/// Past it, whole pieces are contracted, so that a refinement that merges little cannot drag on.
constexpr std::size_t most_refined_levels = 32;
constexpr double most_total_weight = 1e290;

struct Size {
  std::uint64_t vertices;
  std::uint64_t arcs;

  /// Collective.
  explicit Size(const DistributedGraph& graph)
      : vertices(graph.vertex_count()),
        arcs(graph.worker().all_reduce(graph.arcs(), std::plus())) {}
  std::uint64_t sum() const { return vertices + arcs; }
};

class Hierarchy {
 public:
  /// Collective.
  Hierarchy(const DistributedGraph& base, bool is_spread, Method method, RandomStream& random)
      : base_(base),
        base_size_(base),
        method_(method),
        random_(random),
        size_(base_size_),
        is_spread_(is_spread) {}

  /// Collective.
  Found run(std::optional<Array<Key>> start, bool repeats_top) {
    start_ = std::move(start);
    weigh();
    if (!(total_volume_ <= 2 * most_total_weight))
      throw InputError("the weights add up to more than 1e290; scale them down");
    for (bool goes_on = total_volume_ > 0; goes_on; goes_on = climb()) {
      if (repeats_top && base_size_.sum() >= least_large &&
          size_.sum() <= base_size_.sum() / least_shrinking_of_top)
        return to_base(repeat_top());
    }
    Found found{Array<Key>(graph().masters()), total_volume_ > 0 ? modularity() : 0};
    graph().for_each(1, [&](LocalId v) { found.communities[raw(v)] = graph().id(v); });
    return to_base(std::move(found));
  }

 private:
  const DistributedGraph& graph() const { return contracted_ ? *contracted_ : base_; }

  /// Collective.
  void weigh() {
    const DistributedGraph& rows = graph();
    volumes_ = Array<double>(rows.masters());
    const auto weigh_row = [&](LocalId v) {
      const RowWeights weights = rows.target_weights(v);
      const std::size_t count = rows.targets(v).size();
      if (weights.address() == nullptr) return volumes_[raw(v)] = static_cast<double>(count);
      double volume = 0;
      for (std::size_t i = 0; i < count; ++i) volume += weights[i];
      return volumes_[raw(v)] = volume;
    };
    total_volume_ = rows.reduce(1, 0.0, weigh_row, std::plus());
  }

  /// Collective. Returns false once every vertex of the level is best left alone.
  bool climb() {
    const Level level{graph(), volumes_, total_volume_, method_.resolution, is_spread_};
    const bool starts_alone = !start_;
    Partition communities = start_ ? Partition(level, std::move(*start_)) : Partition(level);
    start_.reset();
    const double tolerance = size_.sum() < least_large ? tolerance_of_small : tolerance_of_large;
    if (!move_vertices(level, communities, tolerance, random_) && starts_alone) return false;
    const bool is_worth_refining =
        method_.refines && levels_ < most_refined_levels &&
        (size_.sum() < least_large || size_.vertices >= least_refined_size * communities.count());
    release(communities.volumes);

    const bool is_refined = is_worth_refining && group_by(refine(level, communities, random_));
    // If no community has two neighbours, the level starts again from single vertices.
    if (!is_refined && !group_by(connected_pieces(level, communities))) return true;
    release(volumes_);
    if (is_refined) {
      start_ = shared_keys(groups_.back(), [&](std::uint32_t v) { return communities.key_of(v); });
    }
    release(communities.labels);
    contract();
    return true;
  }

  /// Collective. Adds the groups, and returns true, unless each has one vertex.
  bool group_by(const Array<Key>& keys) {
    const bool gathers = size_.sum() <= most_gathered;
    groups_.emplace_back(base_.worker(), keys, gathers ? std::optional(0U) : std::nullopt);
    if (groups_.back().count() == size_.vertices) {
      groups_.pop_back();
      return false;
    }
    is_spread_ = is_spread_ && !gathers;
    return true;
  }

  /// Collective. Goes on to the graph of the last groups.
  void contract() {
    // Two levels that are nearly as large as the base would take too much memory together.
    if (contracted_ && size_.sum() > most_gathered &&
        size_.arcs > base_size_.arcs / 2 + 4 * base_size_.vertices) {
      contracted_.reset();
      regroup_base();
    }
    contracted_ = std::make_unique<DistributedGraph>(graph().contract(groups_.back()));
    size_ = Size(graph());
    ++levels_;
    weigh();
  }

  /// Collective. Replaces all groups by one grouping of the base that leads to the same vertices.
  void regroup_base() {
    const std::span<const Key> last = groups_.back().keys();
    const Array<Key> keys = to_base(Array<Key>(last.begin(), last.end()));
    if (start_) start_ = to_base(std::move(*start_));
    groups_.clear();
    const Groups& groups = groups_.emplace_back(base_.worker(), keys);
    if (start_) start_ = shared_keys(groups, [&](std::uint32_t v) { return (*start_)[v]; });
  }

  /// Collective. For each group, the key that all its members have.
  template <class KeyOf>
  Array<Key> shared_keys(const Groups& groups, const KeyOf& key_of) const {
    const Worker& worker = base_.worker();
    if (worker.count() > 1)
      return groups.totals(key_of, [](Key first, Key /*same*/) { return first; });
    Array<Key> keys(groups.size());
    const std::span<const std::uint32_t> places = groups.local_places();
    worker.executor().for_ranges(
        places.size(), 1 << 16, 2, [&](std::size_t begin, std::size_t end) {
          for (auto v = static_cast<std::uint32_t>(begin); v < end; ++v)
            std::atomic_ref(keys[places[v]]).store(key_of(v), std::memory_order_relaxed);
        });
    return keys;
  }

  /// Collective. Carries values from the last groups to their members in the base.
  Array<Key> to_base(Array<Key> values) const {
    for (std::size_t i = groups_.size(); i > 0; --i) values = groups_[i - 1].carry_back(values);
    return values;
  }
  Found to_base(Found found) const {
    return {to_base(std::move(found.communities)), found.modularity};
  }

  /// Collective. The better of two iterations on the current level.
  Found repeat_top() {
    const auto once = [&](std::optional<Array<Key>> start) {
      return Hierarchy(graph(), is_spread_, method_, random_).run(std::move(start), false);
    };
    Found first = once(std::move(start_));
    Found second = once(first.communities);
    return std::move(second.modularity > first.modularity ? second : first);
  }

  /// Collective. With each vertex of the level as a community.
  double modularity() const {
    const auto term = [&](LocalId v) {
      const std::span<const LocalId> row = graph().targets(v);
      const RowWeights weights = graph().target_weights(v);
      double inside = 0;
      for (std::size_t i = 0; i < row.size(); ++i) inside += row[i] == v ? weights[i] : 0;
      const double share = volumes_[raw(v)] / total_volume_;
      return inside / total_volume_ - method_.resolution * share * share;
    };
    return graph().reduce(1, 0.0, term, std::plus());
  }

  const DistributedGraph& base_;
  Size base_size_;
  Method method_;
  RandomStream& random_;
  std::vector<Groups> groups_;
  std::size_t levels_ = 0;

  /// The rest is of the current level.
  std::unique_ptr<DistributedGraph> contracted_;
  Size size_;
  bool is_spread_;
  Array<double> volumes_;
  double total_volume_ = 0;
  std::optional<Array<Key>> start_;
};

}  // namespace

Found iterate(const DistributedGraph& graph, Method method, std::optional<Array<Key>> start,
              RandomStream random) {
  return Hierarchy(graph, graph.worker().count() > 1, method, random).run(std::move(start), true);
}

}  // namespace weft::algorithms::communities
