// The local moving of Louvain and Leiden: each vertex joins the neighbouring community where it
// adds most to the modularity, or leaves to be alone. After the first pass, a worker that has the
// whole level visits only the vertices that a neighbour's move may have given a better choice.
#include <atomic>

#include "communities/sweep.hpp"

namespace weft::algorithms::communities {
namespace {

constexpr int most_passes = 32;
constexpr std::size_t most_in_short_row = 16;
/// Of a vertex's volume. A smaller gain may be a rounding error.
constexpr double least_gain = 1e-12;

struct Move {
  std::uint32_t vertex;
  /// With `no_label`, a new community.
  std::uint32_t to;
  /// The weight of its edges into that community, and into its own.
  double links;
  double own_links;
};

class Mover {
 public:
  Mover(const Level& level, Partition& communities)
      : level_(level),
        communities_(communities),
        sweep_(level, communities),
        is_stale_(level.graph.masters(), 1),
        is_due_(level.graph.masters()) {}

  /// Collective. Returns the gain, in weight, as far as each worker could see.
  double pass(RandomStream& random) {
    const Worker& worker = level_.graph.worker();
    gain_ = 0;
    const auto open = [&](IdRange chunk) {
      if (level_.is_spread) return;
      std::copy_n(is_stale_.data() + chunk.begin, chunk.size(), is_due_.data() + chunk.begin);
      std::fill_n(is_stale_.data() + chunk.begin, chunk.size(), 0);
    };
    const Turns turns(level_, random);
    for (std::uint32_t turn = 0; turn < turns.count(); ++turn) {
      sweep_.run(
          random, open,
          [&](std::uint32_t v) { return level_.is_spread ? turns.has(turn, v) : is_due_[v] != 0; },
          [&](Task& task, std::vector<Move>& moves) {
            for (const std::uint32_t v : task.vertices) propose(task, v, moves);
          },
          [&](const Move& move) { apply(move); });
      communities_.synchronize();
    }
    return level_.is_spread ? worker.all_reduce(gain_, std::plus()) : gain_;
  }

 private:
  /// What a vertex must be offered to leave a community of this volume.
  double worth_of_staying(std::uint32_t v, double own_links, double volume) const {
    const double own = level_.volumes[v];
    return own_links - level_.price(v) * std::max(0.0, volume - own) + least_gain * own;
  }

  void propose(Task& task, std::uint32_t v, std::vector<Move>& moves) {
    Draft& draft = task.draft;
    is_due_[v] = 0;
    const Choice best = task.chooser.choose(level_, draft, v, Anyone());
    if (best.worth <= worth_of_staying(v, best.own_links, draft.volume(draft.label(v)))) return;
    moves.push_back({v, best.label, best.links, best.own_links});
    if (best.label != no_label) draft.move(v, level_.volumes[v], best.label);
    if (!level_.is_spread) mark_neighbors(task, v, best.label);
  }

  /// A short row spares those in the new community, and those that the task has yet to visit.
  void mark_neighbors(const Task& task, std::uint32_t v, std::uint32_t to) {
    std::uint8_t* const is_stale = is_stale_.data();
    const std::uint8_t* const is_due = is_due_.data();
    const auto label_of = task.draft.labels();
    const IdRange chunk = task.chunk;
    const std::span<const LocalId> row = level_.graph.targets(LocalId{v});
    if (row.size() > most_in_short_row) {
      // Most of a hub's neighbours are marked already, which is quicker to see than their labels.
      for (const LocalId other : row) {
        const std::atomic_ref flag(is_stale[raw(other)]);
        if (flag.load(std::memory_order_relaxed) == 0) flag.store(1, std::memory_order_relaxed);
      }
      return;
    }
    std::uint8_t ignored = 0;
    for (const LocalId neighbor : row) {
      const std::uint32_t other = raw(neighbor);
      const int is_spared =
          is_due[other - chunk.begin < chunk.size() ? other : v] | int{label_of(other) == to};
      std::atomic_ref(*std::array{is_stale + other, &ignored}[is_spared])
          .store(1, std::memory_order_relaxed);
    }
  }

  void apply(const Move& move) {
    const std::uint32_t v = move.vertex;
    Array<double>& volumes = communities_.volumes;
    const std::uint32_t from = communities_.labels[v];
    const bool leaves = move.to == no_label;
    const double worth = leaves ? 0 : move.links - level_.price(v) * volumes[move.to];
    const double gain = worth - worth_of_staying(v, move.own_links, volumes[from]);
    // Less volume than links means that the neighbours have left, as when two would swap.
    if (gain <= 0 || (!leaves && volumes[move.to] < move.links / 2)) {
      is_stale_[v] = 1;
      return;
    }
    const std::uint32_t to = leaves ? communities_.add_set() : move.to;
    volumes[from] -= level_.volumes[v];
    volumes[to] += level_.volumes[v];
    communities_.labels[v] = to;
    gain_ += gain;
  }

  const Level& level_;
  Partition& communities_;
  Sweep<Move> sweep_;
  /// For each master: whether its next batch must visit it; whether the current one has yet to.
  Array<std::uint8_t> is_stale_;
  Array<std::uint8_t> is_due_;
  double gain_ = 0;
};

}  // namespace

bool move_vertices(const Level& level, Partition& communities, double tolerance,
                   RandomStream& random) {
  Mover mover(level, communities);
  // A worker without vertices makes fewer passes, yet its later draws must be those of the others.
  RandomStream own(random.next());
  double total = 0;
  for (int pass = 0; pass < most_passes; ++pass) {
    const double gain = mover.pass(own);
    total += gain;
    if (gain <= tolerance * total) break;
  }
  return level.graph.worker().all_reduce(total, std::plus()) > 0;
}

}  // namespace weft::algorithms::communities
