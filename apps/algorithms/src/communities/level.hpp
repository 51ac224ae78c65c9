// One graph of the hierarchy that an iteration contracts, and the phases that work on it.
#pragma once

#include <cstdint>
#include <optional>

#include "weft/distributed_graph.hpp"

namespace weft::algorithms::communities {

/// A name for a set of vertices, which is the same on all workers.
using Key = std::uint64_t;

struct Level {
  const DistributedGraph& graph;
  /// For each master, the weight of its row.
  const Array<double>& volumes;
  /// Of all vertices: twice the weight of the edges. It is above 0.
  double total_volume;
  double resolution;
  /// If false, one worker has all the vertices.
  bool is_spread;

  /// What a vertex pays for each unit of its community's volume.
  double price(std::uint32_t master) const { return resolution * (volumes[master] / total_volume); }
};

/// Sets of a level's vertices. On one worker a set is known by its label.
class Partition {
 public:
  /// Collective. Each vertex alone.
  explicit Partition(const Level& level);
  /// Collective. By a key for each master.
  Partition(const Level& level, Array<Key> of_masters);

  /// Collective. Brings in the other workers' moves, if there are any. That changes the labels.
  void synchronize();
  /// The label of a new, empty set.
  std::uint32_t add_set();
  Key key_of(std::uint32_t master) const {
    return level_.is_spread ? keys_[labels[master]] : labels[master];
  }
  /// Collective. About how many sets there are on all workers.
  std::uint64_t count() const;
  /// Blocks. For each master.
  Array<Key> keys() const;

  /// For each replica.
  Array<std::uint32_t> labels;
  /// For each label: the set's volume over all workers.
  Array<double> volumes;
  /// For each label, if the level is spread: whether the set had one vertex when last synchronized.
  Array<std::uint8_t> is_single;

 private:
  void assign(Array<Key> of_masters);

  const Level& level_;
  /// For each label, if the level is spread.
  Array<Key> keys_;
  std::optional<Key> next_key_;
  std::uint64_t synchronized_count_ = 0;
};

/// Collective. Moves vertices to the communities where they add most to the modularity, until a
/// pass over them adds at most `tolerance` times what all passes did. Returns whether any moved.
bool move_vertices(const Level& level, Partition& communities, double tolerance,
                   RandomStream& random);

/// Collective. For each master, the key of a connected part of its community. The parts are merged
/// from single vertices, each time with a gain in modularity.
Array<Key> refine(const Level& level, const Partition& communities, RandomStream& random);

/// Collective. For each master, the key of its connected component within its community.
Array<Key> connected_pieces(const Level& level, const Partition& communities);

}  // namespace weft::algorithms::communities
