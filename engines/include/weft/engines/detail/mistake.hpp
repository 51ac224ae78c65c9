// The ways in which a program can be wrong, and the sentence for each.
#pragma once

#include <cstdint>

namespace weft::detail {

enum class Mistake : std::uint8_t {
  none,
  types,
  gather_edges,
  init,
  zero,
  share,
  gather,
  sum,
  apply,
  starts_active,
  scatter,
  delta,
  shard_gather,
  shard_solver,
  settled,
  next_phase,
  message,
  apply_without_sum,
  aggregator,
  total_every,
  reads_columns,
  output,
  scatter_edges,
  merge,
  both_ways,
  edge_holds,
  scope_member,
  scope_init,
  update,
  update_beside_updates,
  writes,
  init_edge,
  output_edge,
  color,
  work_per_link,
  scope_holds,
  supersteps_of_updates,
  totals_within_phases,
  gas_member,
  flag,
  consistent_total,
  column_list,
  column,
  columns,
  output_is_vertex,
  invariant,
  reference,
  drawn_graphs,
  check_limits
};

/// Stops the compilation with one sentence, unless the mistake is none.
template <Mistake found>
constexpr void explain() {
  static_assert(found != Mistake::types,
                "weft: declare `using Value` and `using Sum`, as types that can be copied and "
                "default-constructed");
  static_assert(found != Mistake::gather_edges,
                "weft: declare `static constexpr weft::Edges gather_edges`");
  static_assert(found != Mistake::init, "weft: expected `Value init(const weft::Vertex&) const`");
  static_assert(found != Mistake::zero, "weft: expected `Sum zero() const`, the sum of no edges");
  static_assert(found != Mistake::share,
                "weft: expected a public `Share share(const weft::Vertex&, const Value&) const`");
  static_assert(found != Mistake::gather,
                "weft: expected `Sum gather(neighbor) const`, or with (self, neighbor) or (self, "
                "const weft::Edge&, neighbor)");
  static_assert(found != Mistake::sum, "weft: expected `Sum sum(Sum, Sum) const`");
  static_assert(found != Mistake::apply,
                "weft: expected `void apply(weft::Update<Program>&, Value&, Sum) const`");
  static_assert(
      found != Mistake::starts_active,
      "weft: expected a public `bool starts_active(const weft::Vertex&, const Value&) const`");
  static_assert(
      found != Mistake::scatter,
      "weft: expected a public `bool scatter(self, neighbor) const`, or with (self, const "
      "weft::Edge&, neighbor)");
  static_assert(
      found != Mistake::delta,
      "weft: expected `Sum delta(before, after) const`, beside a `gather` of the neighbour alone");
  static_assert(found != Mistake::aggregator,
                "weft: an aggregator is `using Total` with public and const `map(const "
                "weft::Vertex&, const Value&)`, "
                "`combine(Total, Total)`, and perhaps `finalize(Total)` and `bool done(Total)`");
  static_assert(
      found != Mistake::shard_gather,
      "weft: a `ShardGather` is a public type in place of `gather`, is default-constructed, and "
      "has `void operator()(const weft::ShardView<Share, Sum>&)`");
  static_assert(found != Mistake::shard_solver,
                "weft: a `ShardSolver` is a public type, has `void operator()(const "
                "weft::ShardValues<Value>&)`, and "
                "needs `Value merge(Value, Value) const`, `==` on values, and no `Total`");
  static_assert(found != Mistake::settled, "weft: expected a public `bool settled(share) const`");
  static_assert(
      found != Mistake::next_phase,
      "weft: expected a public `bool next_phase(const weft::Vertex&, Value&, const Total&) const`, "
      "and no `done` beside it");
  static_assert(found != Mistake::message,
                "weft: `using Message` needs `Message merge(Message, Message) const`, and a const "
                "`scatter` that returns a Message or a std::optional of one");
  static_assert(found != Mistake::apply_without_sum,
                "weft: expected `void apply(weft::Update<Program>&, Value&) const`");
  static_assert(found != Mistake::total_every,
                "weft: `total_every` is a public number, not a function");
  static_assert(found != Mistake::reads_columns,
                "weft: a `ShardGather` or a `ShardSolver` cannot read columns of edges");
  static_assert(
      found != Mistake::output,
      "weft: expected a public `output(const Value&) const`, returning a number, a text, a vector "
      "of numbers, or a tuple of those");
  static_assert(found != Mistake::scatter_edges,
                "weft: declare a public `static constexpr weft::Edges scatter_edges`, along which "
                "`scatter` runs");
  static_assert(found != Mistake::merge,
                "weft: `merge` is called only beside a public `using Message` or `ShardSolver`; "
                "declare one, or rename it");
  static_assert(found != Mistake::both_ways,
                "weft: `both_ways` is a public `static constexpr bool` of the `ShardSolver`");
  static_assert(found != Mistake::edge_holds,
                "weft: a GAS program has `bool holds(const Value& source, const Value& target) "
                "const`, and it is public");
  static_assert(found != Mistake::scope_member,
                "weft: `writes`, `EdgeValue`, `init_edge`, `output_edge`, `color` and "
                "`work_per_link` are for update functions, and do nothing in a GAS program");
  static_assert(found != Mistake::scope_init,
                "weft: expected `using Value` and `Value init(const weft::Vertex&) const`");
  static_assert(found != Mistake::update,
                "weft: expected `void update(weft::Scope<Program>&) const`, or up to 8 in `static "
                "constexpr std::array updates`");
  static_assert(found != Mistake::update_beside_updates,
                "weft: only the functions in `updates` run; list `update` there, or rename it");
  static_assert(found != Mistake::writes,
                "weft: declare `writes` as a `static constexpr weft::Writes`");
  static_assert(found != Mistake::init_edge,
                "weft: expected `using EdgeValue` and `EdgeValue init_edge(source, target, const "
                "weft::Edge&) const`");
  static_assert(found != Mistake::output_edge,
                "weft: expected `output_edge(const EdgeValue&) const`, in place of `output` and "
                "returning what that may");
  static_assert(found != Mistake::color,
                "weft: expected a public `std::uint32_t color(const weft::Vertex&) const`");
  static_assert(found != Mistake::work_per_link,
                "weft: `work_per_link` is a public number, not a function");
  static_assert(found != Mistake::scope_holds,
                "weft: update functions have `bool holds(const weft::Scope<Program>&) const`, and "
                "it is public");
  static_assert(
      found != Mistake::supersteps_of_updates,
      "weft: `needs_supersteps` is for GAS programs; update functions have no supersteps");
  static_assert(found != Mistake::totals_within_phases,
                "weft: a program with `next_phase` has its total taken only between phases, so "
                "leave out `total_every` and `consistent_total`");
  static_assert(found != Mistake::gas_member,
                "weft: `gather`, `scatter`, their edges, `Message`, `ShardGather` and "
                "`ShardSolver` are for GAS programs, and do nothing beside `update`");
  static_assert(found != Mistake::flag,
                "weft: declare each `needs_...`, `output_is_vertex` and `reads_weights` as a "
                "public `static constexpr bool`");
  static_assert(found != Mistake::consistent_total,
                "weft: `consistent_total` is a public bool, not a function");
  static_assert(
      found != Mistake::column_list,
      "weft: expected a public `static constexpr std::tuple reads_columns{&Program::field, ...}`, "
      "of fields that are a weft::VertexColumn or weft::EdgeColumn");
  static_assert(found != Mistake::column,
                "weft: `column` is a text, as in `static constexpr const char* column`; a tuple "
                "has `columns`");
  static_assert(found != Mistake::columns,
                "weft: an output that is a tuple needs `static constexpr std::array columns`, with "
                "a name for each; any other has `column`");
  static_assert(
      found != Mistake::output_is_vertex,
      "weft: `output_is_vertex` is for a single output; in a tuple, return a weft::VertexId");
  static_assert(found != Mistake::invariant,
                "weft: expected a public `std::string check_end(const weft::WholeState<Program>&) "
                "const`, and the same of `check_always`; an empty text means that all is right");
  static_assert(found != Mistake::reference,
                "weft: expected a public `reference(const weft::WholeGraph&) const` that returns a "
                "vector of outputs, or what `answer(const weft::WholeState<Program>&) const` does");
  static_assert(found != Mistake::drawn_graphs,
                "weft: expected a public `bool accepts_graph(const weft::WholeGraph&) const`, or "
                "`weft::WholeGraph draw_graph(weft::RandomStream&) const`");
  static_assert(found != Mistake::check_limits,
                "weft: `check_limits` is a weft::CheckLimits, not a function");
}

}  // namespace weft::detail
