// The line between the oracles and a program: a vertex or an edge a call, on a whole graph. The
// kernels, which the oracles judge, have no part in it.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "weft/engines/checks.hpp"
#include "weft/engines/detail/shape.hpp"
#include "weft/engines/detail/shard_host.hpp"

namespace weft::detail {

/// The members that must be commutative and associative. `better` is a ShardSolver's `merge`.
enum class Operator : std::uint8_t { sum, merge, combine, better };
enum class Moment : std::uint8_t { always, end };

/// A graph, and where its one shard has each vertex.
struct PlacedGraph : WholeGraph {
  std::vector<LocalId> locals;
};

struct PlainArc {
  LocalId neighbor{};
  /// What the shard holds for its weight.
  double stored = 1;
};

struct PlainEffects {
  bool activated = false;
  bool scatters = false;

  bool operator==(const PlainEffects&) const = default;
};

/// Unless it is null, a call adds the operands that it met, encoded.
using Operands = std::vector<Bytes>*;

/// A program with its data for a graph. A member that the program lacks does nothing.
class PlainProgram {
 public:
  virtual ~PlainProgram() = default;

  /// Returns whether it starts active.
  virtual bool init(LocalId vertex) = 0;
  virtual Bytes value_of(LocalId vertex) const = 0;
  /// It drops the vertex's message.
  virtual void set_value(LocalId vertex, ByteView value) = 0;
  /// For a GAS program, that is the adapter's, and any messages in it go to the ends.
  virtual void set_edge(std::size_t edge, LocalId source, LocalId target, ByteView value) = 0;
  virtual double weight(double stored) const = 0;
  /// Takes the aggregator in this order. Returns whether that ends the job.
  virtual bool take_total(std::span<const LocalId> order, Operands terms) = 0;
  virtual Bytes total() const = 0;
  virtual void set_total(ByteView total) = 0;
  virtual void append_outputs(std::span<const LocalId> vertices, ColumnSet& columns) const = 0;

  virtual void gather(LocalId vertex, std::span<const PlainArc> arcs, Operands terms) = 0;
  virtual void gather(const ShardHost& host) = 0;
  virtual Bytes sum_of(LocalId vertex) const = 0;
  /// `delta` gets what neighbours gathered before, the program's `delta`, and what they gather now.
  virtual PlainEffects apply(LocalId vertex, std::uint64_t superstep, Operands delta) = 0;
  /// Returns whether it wakes the neighbour.
  virtual bool scatter(LocalId vertex, const PlainArc& arc, Operands message) = 0;
  virtual bool next_phase(LocalId vertex) = 0;

  virtual Bytes zero() const = 0;
  virtual Bytes join(Operator which, ByteView a, ByteView b) const = 0;
  virtual Bytes finalize(ByteView total) const = 0;
  /// The value that `apply` would leave if this were the vertex's sum, or its message.
  virtual std::pair<Bytes, PlainEffects> try_apply(LocalId vertex, std::uint64_t superstep,
                                                   Operator which, ByteView operand) const = 0;

  virtual bool holds(LocalId source, LocalId target) const = 0;
  virtual std::string check(Moment moment, const PlacedGraph& graph) const = 0;
  virtual bool accepts(const WholeGraph& graph) const = 0;
  /// Its one answer, or else each row.
  virtual std::vector<Bytes> reference(const WholeGraph& graph) const = 0;
  virtual Bytes answer(const PlacedGraph& graph) const = 0;
};

/// What the oracles know of a program of any type. A shape is null if there is no such type.
struct AnyPlainProgram {
  /// The graph must be whole, and outlive the result.
  std::function<std::unique_ptr<PlainProgram>(const LocalGraph&)> make;
  std::function<WholeGraph(RandomStream&)> draw_graph{};
  CheckLimits limits{};

  ShapeOf value = nullptr;
  ShapeOf edge_value = nullptr;
  ShapeOf sum = nullptr;
  ShapeOf message = nullptr;
  ShapeOf total = nullptr;
  ShapeOf reference = nullptr;
  ShapeOf answer = nullptr;

  bool has_holds = false;
  bool checks_end = false;
  bool checks_always = false;
  bool has_precondition = false;

  bool says_what_is_right() const {
    return has_holds || checks_end || checks_always || reference != nullptr;
  }
};

}  // namespace weft::detail
