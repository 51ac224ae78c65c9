// Members of another model, and names that are only shared.
#include "near_members.hpp"

// NOLINTBEGIN(bugprone-derived-method-shadowing-base-method): that plants the mistakes.
namespace weft::detail::near_members {

// Both models have phases.
struct UpdatesWithPhases : Totaled<Updating> {
  bool next_phase(const Vertex&, Value&, const Total&) const;
};
static_assert(is<UpdatesWithPhases, none> && HasPhases<UpdatesWithPhases>);
struct UpdatePhasesWithoutTotal : Updating {
  bool next_phase(auto&, auto&, auto) const;
};
static_assert(is<UpdatePhasesWithoutTotal, next_phase>);
struct UpdatePhasesNotConst : Totaled<Updating> {
  bool next_phase(const Vertex&, Value&, const Total&);
};
static_assert(is<UpdatePhasesNotConst, next_phase>);
struct PrivateUpdatePhases : Totaled<Updating> {
 private:
  bool next_phase(const Vertex&, Value&, const Total&) const;
};
static_assert(is<PrivateUpdatePhases, next_phase>);
struct UpdatesWithScopePhases : Updating {
  bool next_phase(Scope<UpdatesWithScopePhases>&) const;
};
static_assert(is<UpdatesWithScopePhases, next_phase>);
struct UpdatePhasesAndDone : UpdatesWithPhases {
  bool done(const Total&) const;
};
static_assert(is<UpdatePhasesAndDone, next_phase>);
struct UpdatePhasesAndInterval : UpdatesWithPhases {
  double total_every = 2;
};
static_assert(is<UpdatePhasesAndInterval, totals_within_phases>);

// Members of the other model.
struct UpdatesWithSupersteps : Updating {
  static constexpr bool needs_supersteps = true;
};
static_assert(is<UpdatesWithSupersteps, supersteps_of_updates>);
struct UpdatesWithGather : Updating {
  using Sum = int;
  Sum gather(Value) const;
};
static_assert(is<UpdatesWithGather, gas_member>);
struct UpdatesWithEdges : Updating {
  static constexpr Edges scatter_edges = Edges::out;
};
static_assert(is<UpdatesWithEdges, gas_member>);
struct UpdatesWithSolver : Updating {
  using ShardSolver = Solver;
};
static_assert(is<UpdatesWithSolver, gas_member>);
struct UpdatesWithMessages : Updating {
  using Message = int;
  Message merge(Message, Message) const;
};
static_assert(is<UpdatesWithMessages, gas_member>);
struct BothModels : Gas {
  void update(Scope<BothModels>&) const;
};
static_assert(is<BothModels, gas_member>);
struct GasWithWrites : Gas {
  static constexpr Writes writes = Writes::edges;
};
static_assert(is<GasWithWrites, scope_member>);
struct GasWithEdgeValue : Gas {
  using EdgeValue = float;
};
static_assert(is<GasWithEdgeValue, scope_member>);
struct GasWithEdgeOutput : Gas {
  float output_edge(auto) const;
};
static_assert(is<GasWithEdgeOutput, scope_member>);
struct GasWithColor : Gas {
  std::uint32_t color(const Vertex&) const;
};
static_assert(is<GasWithColor, scope_member>);

// Names that are only shared.
struct GasWithFields : Totaled<Gas> {
  bool done;
  int color, writes, column, columns, share, merge;
  double delta;
  std::string output;
};
static_assert(is<GasWithFields, none> && !HasColumnName<GasWithFields>);
struct UpdatesWithFields : Updating {
  bool done : 1;
  int color, combine, gather_edges, next_phase;
  std::vector<int> map;
};
static_assert(is<UpdatesWithFields, none>);
struct UpdatesWithHelpers : Updating {
  auto merge(auto a, auto b) const { return a.with(b); }
  auto map(auto list, auto each) const { return each(list.front()); }
  int sum(int, int) const;
  int gather(const Scope<UpdatesWithHelpers>&) const;
  void scatter(Scope<UpdatesWithHelpers>&) const;
  double share(const Vertex&, Value) const;
  Value next_phase(Value) const;
};
static_assert(is<UpdatesWithHelpers, none>);
struct CombineAlone : Gas {
  int combine(int, int) const;
};
static_assert(is<CombineAlone, none>);
struct OwnMessages : Edged {
  static constexpr Writes writes = Writes::edges;
  using Message = float;
  Message merge(Message, Message) const;
};
static_assert(is<OwnMessages, none>);
struct MergesSets : Gas {
  using Value = std::vector<int>;
  Value init(const Vertex&) const;
  Sum gather(const Value&) const;
  void apply(auto&, Value&, Sum) const;
  Value merge(Value, const Value&) const;
  int output(const Value&) const;
};
static_assert(is<MergesSets, none>);
struct PrivateHelpers : Totaled<Gas> {
 private:
  void update(Value&) const;
  bool done(Value) const;
  int delta(int, int) const;
  int share(int) const;
  int output(const std::string&) const;
  Value merge(Value, Value) const;
};
static_assert(is<PrivateHelpers, none> && !HasUpdates<PrivateHelpers>);
struct NestedTypes final : Gas {
  using color = bool;
  using map = std::vector<int>;
};
static_assert(is<NestedTypes, none>);

}  // namespace weft::detail::near_members
// NOLINTEND(bugprone-derived-method-shadowing-base-method)
