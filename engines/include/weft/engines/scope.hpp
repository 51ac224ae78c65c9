// Update functions over a scope, as in the Distributed GraphLab paper. docs/update-functions.md is
// the guide. A scope is a vertex, its edges and its neighbours.
//
//   using Value = ...;                       the data of a vertex
//   Value init(const Vertex&);
//   void update(Scope<Program>&);            or several:
//   static constexpr std::array updates{&Program::first, &Program::second};
//
// Optional:
//   static constexpr Writes writes;          default: Writes::vertex
//   using EdgeValue = ...;                   the data of an edge, with:
//     EdgeValue init_edge(std::uint64_t source, std::uint64_t target, const Edge&);
//   static constexpr bool reads_weights;     true provides Link::weight
//   std::uint64_t work_per_link;             for a costly update; adding up one number is about 1
//   std::uint32_t color(const Vertex&);      the chromatic engine's colouring
//   bool holds(const Scope<Program>&);       what `check` requires of each final scope
//   Row output_edge(const EdgeValue&);       in place of `output`: a row for each edge
//   static constexpr bool needs_color_steps; true: it needs a total between two colour steps
//   bool next_phase(const Vertex&, Value&, const Total&);   once no task is left; true schedules it
//   starts_active, the aggregator, the columns and the needs of the input, as in gas.hpp
//   check_end, check_always, reference and the like, as in checks.hpp
#pragma once

#include <cstddef>
#include <cstdint>

#include "weft/engines/checks.hpp"
#include "weft/engines/detail/scope_data.hpp"
#include "weft/engines/vertex.hpp"

namespace weft {

/// What a program's updates may write. Each includes those before it.
enum class Writes : std::uint8_t { vertex, edges, neighbors };

namespace detail {

template <class Program>
concept MisdeclaresWrites = !HasConstant<Program, names::writes, Writes> &&
                            (HasForm<Program, names::writes, Form::static_data> ||
                             Mentions<Program, names::writes, Writes>);

/// A `writes` that is misdeclared allows all, so that it causes one error and not one for each use.
template <class Program>
consteval Writes writes_of() {
  if constexpr (HasConstant<Program, names::writes, Writes>) return Program::writes;
  return MisdeclaresWrites<Program> ? Writes::neighbors : Writes::vertex;
}

}  // namespace detail

/// One edge of a scope, and the neighbour at its other end.
template <class Program>
class Link {
 public:
  std::uint64_t id() const { return raw(run_.links().graph.ids[raw(neighbor_)]); }
  /// Whether the edge leads from the scope's vertex to the neighbour. An undirected edge leads
  /// from the lower id.
  bool outgoing() const { return run_.links().is_outgoing(index_); }
  /// As `Edge::weight`. It never changes, so it costs far less than an EdgeValue.
  double weight() const {
    static_assert(detail::ReadsLinkWeights<Program> ||
                      detail::MisdeclaresFlag<Program, detail::names::reads_weights>,
                  "weft: to read a weight, declare `static constexpr bool reads_weights = true`");
    return run_.weight(index_);
  }

  const auto& value() const { return run_.read_vertex(neighbor_); }
  const auto& edge() const { return run_.read_edge(run_.links().edge(index_)); }

  auto& write() const {
    static_assert(detail::writes_of<Program>() >= Writes::neighbors,
                  "weft: to write a neighbour, declare `writes = weft::Writes::neighbors`");
    return run_.write_vertex(neighbor_);
  }
  auto& write_edge() const {
    static_assert(detail::writes_of<Program>() >= Writes::edges,
                  "weft: to write an edge, declare `writes = weft::Writes::edges`");
    return run_.write_edge(run_.links().edge(index_));
  }

  /// As `Scope::schedule`, for the neighbour.
  void schedule(double priority = 0, unsigned function = 0) const {
    run_.schedule(neighbor_, priority, function);
  }

 private:
  friend struct detail::Maker;
  Link(detail::ScopeRun<Program>& run, std::uint64_t index, LocalId neighbor)
      : run_(run), index_(index), neighbor_(neighbor) {}

  detail::ScopeRun<Program>& run_;
  std::uint64_t index_;
  LocalId neighbor_;
};

/// One run of an update function. It and its links are valid only during that call.
template <class Program>
class Scope : public Vertex {
 public:
  const auto& value() const { return run_.read_vertex(center_); }
  /// Only what is fetched for writing is sent to other workers.
  auto& write() { return run_.write_vertex(center_); }

  /// A Link for each edge, in order of the neighbour's id.
  auto links() const {
    return detail::LinkRange<Link<Program>, detail::ScopeRun<Program>>{
        run_, run_.links().row(center_), run_.links().first(center_)};
  }
  bool directed() const { return run_.links().graph.directed; }

  /// The aggregator's latest result. With `next_phase`, that is the one from before this phase.
  const auto& total() const { return run_.total(); }

  /// Runs this vertex again, later. `function` counts from 0 in `updates`. Requests that wait for
  /// the same vertex merge: each function runs once, at the highest priority asked for.
  void schedule(double priority = 0, unsigned function = 0) {
    run_.schedule_again(priority, function);
  }

 private:
  friend struct detail::Maker;
  Scope(detail::ScopeRun<Program>& run, LocalId center)
      : Vertex(detail::Maker::vertex(run.links().graph, center)), run_(run), center_(center) {}

  detail::ScopeRun<Program>& run_;
  LocalId center_;
};

}  // namespace weft
