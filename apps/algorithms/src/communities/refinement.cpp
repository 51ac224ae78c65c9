// Leiden's refinement, with the best choice in place of a random one. Each vertex that is still
// alone may join a part of its own community.
//
// Invariant: every part is connected. A vertex joins only the part of a neighbour, and no vertex
// leaves a part that has others. So a ghost that is alone, and has its turn too, cannot be joined.
#include "communities/sweep.hpp"

namespace weft::algorithms::communities {
namespace {

struct Join {
  std::uint32_t vertex;
  std::uint32_t to;
  /// A neighbour in that part.
  std::uint32_t through;
  double links;
};

class Refiner {
 public:
  Refiner(const Level& level, const Partition& communities)
      : level_(level), communities_(communities), parts_(level), sweep_(level, parts_) {}

  Array<Key> run(RandomStream& random) {
    if (!level_.is_spread) parts_.is_single.assign(level_.graph.size(), 1);
    const Turns turns(level_, random);
    for (std::uint32_t turn = 0; turn < turns.count(); ++turn) {
      if (turn > 0) parts_.synchronize();
      const auto may_move = [&](std::uint32_t v) {
        return turns.has(turn, v) && parts_.is_single[parts_.labels[v]] != 0;
      };
      bounds_ = communities_.labels.data();
      if (level_.is_spread) hide_ghosts(may_move);
      sweep_.run(
          random, [](IdRange /*chunk*/) {}, may_move,
          [&](Task& task, std::vector<Join>& joins) { propose(task, joins); },
          [&](const Join& join) { apply(join); });
    }
    release(parts_.volumes);
    return parts_.keys();
  }

 private:
  template <class IsHidden>
  void hide_ghosts(const IsHidden& is_hidden) {
    const DistributedGraph& graph = level_.graph;
    graph.worker().executor().run(2 * Work{graph.size()}, [&] {
      own_bounds_ = communities_.labels;
      for (std::uint32_t ghost = graph.masters(); ghost < graph.size(); ++ghost) {
        if (is_hidden(ghost)) own_bounds_[ghost] = no_label;
      }
    });
    bounds_ = own_bounds_.data();
  }

  void propose(Task& task, std::vector<Join>& joins) const {
    Draft& draft = task.draft;
    std::vector<std::uint8_t>& is_joined = task.flags;
    is_joined.assign(task.chunk.size(), 0);
    for (const std::uint32_t v : task.vertices) {
      if (is_joined[v - task.chunk.begin] != 0) continue;
      const Choice best = task.chooser.choose(
          level_, draft, v, [bounds = bounds_, own = bounds_[v]](std::uint32_t other) {
            return bounds[other] == own;
          });
      if (best.label == no_label) continue;
      const std::uint32_t through = neighbor_in(draft, v, best.label);
      joins.push_back({v, best.label, through, best.links});
      draft.move(v, level_.volumes[v], best.label);
      if (draft.owns(through)) is_joined[through - task.chunk.begin] = 1;
    }
  }

  std::uint32_t neighbor_in(const Draft& draft, std::uint32_t v, std::uint32_t label) const {
    return raw(*std::ranges::find(level_.graph.targets(LocalId{v}), label,
                                  [&](LocalId other) { return draft.label(raw(other)); }));
  }

  void apply(const Join& join) {
    const auto [v, to, through, links] = join;
    if (parts_.is_single[parts_.labels[v]] == 0 || parts_.labels[through] != to ||
        links <= level_.price(v) * parts_.volumes[to])
      return;
    parts_.labels[v] = to;
    parts_.volumes[to] += level_.volumes[v];
    parts_.is_single[to] = 0;
  }

  const Level& level_;
  const Partition& communities_;
  Partition parts_;
  Sweep<Join> sweep_;
  /// For each replica, the label of its community, or none if it cannot be joined now.
  const std::uint32_t* bounds_ = nullptr;
  Array<std::uint32_t> own_bounds_;
};

}  // namespace

Array<Key> refine(const Level& level, const Partition& communities, RandomStream& random) {
  return Refiner(level, communities).run(random);
}

}  // namespace weft::algorithms::communities
