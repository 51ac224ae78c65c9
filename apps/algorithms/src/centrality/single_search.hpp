// One worker's part of the search from one source: Dijkstra's, and Brandes's two passes. It is
// sequential, and neither sends nor waits. What is meant for a ghost it leaves in a list.
#pragma once

#include <optional>
#include <vector>

#include "centrality/path_count.hpp"
#include "centrality/weights.hpp"

namespace weft::algorithms::centrality {

class SingleSearch {
 public:
  struct Paths {
    PathCount count;
    double dependency;
  };
  template <class Message>
  using Mail = DistributedGraph::Mail<Message>;

  SingleSearch(const DistributedGraph& graph, bool finds_dependencies)
      : graph_(graph), finds_dependencies_(finds_dependencies) {}

  /// Forgets the last search. The source is empty if another worker has its master.
  void start(std::optional<LocalId> source);
  /// The whole search, if there is no other worker.
  void run(LocalId source);

  /// The vertex's dependency, if the search finds those, and else its distance. Infinite for the
  /// source, and for a vertex out of reach.
  double term(LocalId v) const {
    if (distance(v) == infinity || source_ == v) return infinity;
    return finds_dependencies_ ? paths_[raw(v)].dependency : distance(v);
  }

  // With other workers there are three stages, each in rounds. First the distances:
  /// Takes the offers, and goes on from the masters that are no farther than the horizon.
  Mail<double> settle(const Mail<double>& offers, double horizon);
  /// The least distance from which it has yet to go on.
  double pending() const { return queue_.empty() ? infinity : queue_.front().distance; }
  std::size_t queued() const { return queue_.size(); }
  /// Collective.
  void share_distances() { graph_.share(distances_); }

  // Then the counts. A master passes its own on when it has those of all its predecessors.
  void await_predecessors();
  Mail<PathCount> count(const Mail<PathCount>& arrived);

  /// Then the dependencies. Each call takes back one call of `count`, the last first. It is given
  /// what the calls before it found for ghosts, and returns what it finds for masters.
  Mail<Paths> depend(const Mail<Paths>& of_ghosts);

 private:
  struct Queued {
    double distance;
    LocalId master;

    bool operator>(const Queued& other) const { return distance > other.distance; }
  };

  double distance(LocalId v) const { return distances_[raw(v)]; }
  void enqueue(LocalId master);
  template <class Visit>
  void drain(double horizon, const Visit& visit);
  template <class Lowered>
  void relax(LocalId v, bool counts, const Lowered& lowered);
  bool is_shortest(double from, double weight, LocalId to) const;
  void depend_down_to(std::size_t begin);

  const DistributedGraph& graph_;
  bool finds_dependencies_;
  std::optional<LocalId> source_;
  Array<double> distances_;
  Array<Paths> paths_;
  /// A heap, which may hold a master again with an older distance.
  std::vector<Queued> queue_;
  /// Masters, each after its predecessors, and where each call of `count` began in them.
  Array<LocalId> order_;
  std::vector<std::size_t> rounds_;
  Array<std::uint64_t> awaited_;
};

}  // namespace weft::algorithms::centrality
