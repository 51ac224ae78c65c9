// Gather-apply-scatter programs, as in the PowerGraph paper. docs/programs.md is the guide.
//
// A program is a plain struct. Its functions are called from many threads and on many workers, so
// they are const or static, and depend only on their arguments and the struct's fields.
//
//   using Value = ...;                       the data of a vertex
//   using Sum = ...;                         what gathering yields
//   static constexpr Edges gather_edges;
//   Value init(const Vertex&);
//   Sum zero();                              the sum of no edges
//   Sum gather(neighbor);                    or (self, neighbor), or (self, const Edge&, neighbor)
//   Sum sum(Sum, Sum);                       commutative and associative
//   void apply(Update<Program>&, Value&, Sum);
//
// Optional:
//   Share share(const Vertex&, const Value&);  what `self` and `neighbor` are; default: the Value
//   bool starts_active(const Vertex&, const Value&);           default: true
//   static constexpr Edges scatter_edges;                      needed for Update::scatter
//   bool scatter(self, neighbor);            or (self, const Edge&, neighbor); default: true
//   using Total = ...;                       an aggregator over all vertices, with:
//     Total map(const Vertex&, const Value&);
//     Total combine(Total, Total);           commutative and associative
//     Total finalize(Total);                 optional
//     bool done(const Total&);               optional: true ends the job
//   Number output(const Value&);             needed unless the Value is a number
//   static constexpr const char* column;     the output's header; default: "value"
#pragma once

#include <concepts>
#include <cstdint>
#include <type_traits>
#include <utility>

#include "weft/core/detail/local_graph.hpp"

namespace weft {

/// Which of a vertex's edges. In an undirected graph, `in` and `out` both mean `all`.
enum class Edges : std::uint8_t { none, in, out, all };

/// Weights are loaded only for programs whose `gather` or `scatter` takes an Edge.
struct Edge {
  /// 1 if the input has no weights.
  double weight = 1;
};

namespace detail {
template <class Program>
class BoundGas;
}  // namespace detail

/// A vertex's place in the whole graph. Valid only during the call that receives it.
class Vertex {
 public:
  /// The id in the input, if all ids are unsigned 64-bit integers. Otherwise the id's position
  /// among all ids, in the order of the output.
  std::uint64_t id() const { return raw(graph_.ids[raw(local_)]); }
  /// In an undirected graph, both are the degree.
  std::uint64_t in_degree() const { return graph_.in_degrees[raw(local_)]; }
  std::uint64_t out_degree() const { return graph_.out_degrees[raw(local_)]; }
  /// The number of vertices in the graph.
  std::uint64_t graph_size() const { return graph_.total_vertices; }

 private:
  template <class>
  friend class detail::BoundGas;
  Vertex(const LocalGraph& graph, LocalId local) : graph_(graph), local_(local) {}

  const LocalGraph& graph_;
  LocalId local_;
};

/// One run of `apply` on one vertex.
template <class Program>
class Update : public Vertex {
 public:
  /// Counted from 0.
  std::uint64_t superstep() const { return superstep_; }
  /// The aggregator's result over the values as they were before this superstep.
  const auto& total() const { return *static_cast<const typename Program::Total*>(total_); }

  /// Runs this vertex again in the next superstep.
  void activate() { activated_ = true; }
  /// Runs `scatter` along the `scatter_edges` once all vertices have applied. Each neighbour for
  /// which it returns true runs in the next superstep.
  void scatter() {
    static_assert(
        requires { Program::scatter_edges; },
        "weft: to scatter, declare `static constexpr weft::Edges scatter_edges`");
    scatters_ = true;
  }

 private:
  friend class detail::BoundGas<Program>;
  Update(const Vertex& vertex, std::uint64_t superstep, const void* total)
      : Vertex(vertex), superstep_(superstep), total_(total) {}

  std::uint64_t superstep_;
  const void* total_;
  bool activated_ = false;
  bool scatters_ = false;
};

}  // namespace weft

#include "weft/engines/detail/gas_concept.hpp"

namespace weft {

/// A struct with the members listed above. `weft::main` says in words which one is wrong.
template <class Program>
concept GasProgram = detail::first_mistake<Program>() == detail::Mistake::none;

}  // namespace weft
