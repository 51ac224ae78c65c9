#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "weft/core/detail/local_graph.hpp"

namespace weft {

/// Chandy and Misra's dining philosophers, for the replicas of one shard: a fork per local edge.
/// A replica that holds all its forks is only ready; it eats when its master finds that all
/// replicas are. Until then a neighbour may want a dirty fork back, and only the master can say
/// whether the readiness may still be cancelled.
class Forks {
 public:
  struct Notice {
    LocalId replica;
    /// It is ready, or else it asks to cancel that.
    bool ready;
  };

  explicit Forks(const LocalGraph& graph);

  void become_hungry(LocalId replica);
  /// The master has agreed to a cancellation.
  void cancel(LocalId replica);
  void eat(LocalId replica);
  void finish_eating(LocalId replica);

  /// Empty if it is thinking.
  std::string describe(LocalId replica) const;

  /// What masters must be told, in order. The caller clears it.
  std::vector<Notice> notices;
  /// How often a hungry replica has had to give a fork up.
  std::uint64_t yielded = 0;

 private:
  enum class State : std::uint8_t { thinking, hungry, ready, cancelling, eating };
  struct Fork {
    bool at_target : 1;
    bool dirty : 1;
  };
  struct Philosopher {
    State state = State::thinking;
    std::uint64_t missing = 0;
  };

  /// Visits the fork, the neighbour, and whether `replica` holds the fork. Loops have none.
  template <class Visit>
  void for_each_fork(LocalId replica, const Visit& visit);
  void hand_over(Fork& fork, LocalId from, LocalId to);
  /// Hands each dirty fork to its neighbour, if that is hungry.
  void serve_neighbors(LocalId replica);
  void announce_if_ready(LocalId replica);

  const LocalGraph& graph_;
  /// Forks are numbered as the arcs of `in`. These are the numbers of the arcs of `out`.
  Array<std::uint64_t> out_forks_;
  Array<Fork> forks_;
  Array<Philosopher> philosophers_;
};

}  // namespace weft
