// Programs of steps, for algorithms that need more than a vertex and its neighbours. docs/steps.md
// is the guide.
//
//   using Value = ...;                       the data of a vertex
//   Value init(const Vertex&);
//   bool step(Step<Program>&);               on every worker at once; true asks for another step
//
// Optional:
//   using Total = ...;                       what all workers keep alike; it starts as `Total{}`
//   using Workspace = ...;                   what one worker keeps, and a recovery makes anew
//   bool reads_weights, needs_undirected, needs_nonnegative_weights;     static or not
//   output, column, columns, output_is_vertex and columns of vertices, as in gas.hpp
//   check_end, check_always, reference and the like, as in checks.hpp
//   prepare, conclude, summarize and describe_total, as in plan.hpp
#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <variant>

#include "weft/distributed_graph.hpp"

namespace weft {

namespace detail {

template <class P>
auto* workspace_or_none() {
  if constexpr (requires { typename P::Workspace; })
    return static_cast<typename P::Workspace*>(nullptr);
  else
    return static_cast<std::monostate*>(nullptr);
}

[[noreturn, gnu::cold, gnu::noinline]] inline void refuse_ghost() {
  throw InvariantError("a step has the values of masters alone; `share` gives them to ghosts");
}

}  // namespace detail

/// One call of `step` on one worker, and valid only during it. The call runs on a fiber, as
/// `prepare` does: see Worker.
template <class Program>
class Step {
 public:
  const Worker& worker;
  /// The same in every step, until a recovery. Its masters are those of the GraphPart.
  const DistributedGraph& graph;

  /// From 0.
  std::uint64_t number() const { return number_; }
  /// Tasks may call these two. A value names other vertices by id, as a LocalId may not outlast a
  /// recovery.
  auto& value(LocalId master) const {
    return (*static_cast<detail::PerVertex<typename Program::Value>*>(values_))[checked(master)];
  }
  Vertex vertex(LocalId master) const { return detail::Maker::vertex(shard_, checked(master)); }
  /// A step must leave the same on every worker.
  auto& total() const { return *static_cast<typename Program::Total*>(total_); }
  /// It is default-constructed before any step that follows a start or a recovery. So it may hold
  /// only what follows from the graph, the values and the total.
  auto& workspace() const { return *static_cast<typename Program::Workspace*>(workspace_); }

  /// Says what share of the whole run is done after this step. If the rest will take long, the user
  /// is told how long, and then the advice.
  void report(double share, std::string advice = {}) const {
    outcome_.share_done = share;
    outcome_.advice = std::move(advice);
  }

 private:
  friend struct detail::Maker;
  Step(const DistributedGraph& rows, const LocalGraph& shard, std::uint64_t number, void* values,
       void* total, void* workspace, detail::StepOutcome& outcome)
      : worker(rows.worker()),
        graph(rows),
        shard_(shard),
        number_(number),
        values_(values),
        total_(total),
        workspace_(workspace),
        outcome_(outcome) {}

  LocalId checked(LocalId replica) const {
    if (!graph.is_master(replica)) detail::refuse_ghost();
    return replica;
  }

  const LocalGraph& shard_;
  std::uint64_t number_;
  void* values_;
  void* total_;
  void* workspace_;
  detail::StepOutcome& outcome_;
};

}  // namespace weft
