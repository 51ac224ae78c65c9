// Members of GAS programs.
#include "near_members.hpp"

// NOLINTBEGIN(bugprone-derived-method-shadowing-base-method): that plants the mistakes.
namespace weft::detail::near_members {

// `holds` in a GAS program.
struct GenericHolds : Gas {
  bool holds(auto, auto) const;
};
static_assert(is<GenericHolds, none> && HasHolds<GenericHolds>);
struct FinalGenericHolds final : Gas {
  bool holds(auto, auto) const;
};
static_assert(is<FinalGenericHolds, none> && HasHolds<FinalGenericHolds>);
struct OverloadedHolds : Gas {
  static bool holds(Value, Value);
  static bool holds(Value);
};
static_assert(is<OverloadedHolds, none> && HasHolds<OverloadedHolds>);
struct LambdaHolds : Gas {
  static constexpr auto holds = [](auto a, auto b) { return a == b; };
};
static_assert(is<LambdaHolds, none> && HasHolds<LambdaHolds>);
struct MutableHolds : Gas {
  bool holds(auto, auto);
};
static_assert(is<MutableHolds, edge_holds>);
struct FinalMutableHolds final : Gas {
  bool holds(auto, auto);
};
static_assert(is<FinalMutableHolds, edge_holds>);
struct WritingHolds : Gas {
  bool holds(auto, Value&) const;
};
static_assert(is<WritingHolds, edge_holds>);
struct VoidHolds : Gas {
  void holds(auto, auto) const;
};
static_assert(is<VoidHolds, edge_holds>);
struct HoldsOfOne : Gas {
  bool holds(const auto&) const;
};
static_assert(is<HoldsOfOne, edge_holds>);
struct HoldsOfEdge : Gas {
  bool holds(auto, const Edge&, auto) const;
};
static_assert(is<HoldsOfEdge, edge_holds>);
struct HoldsOfScope : Gas {
  bool holds(const Scope<HoldsOfScope>&) const;
};
static_assert(is<HoldsOfScope, edge_holds>);
struct ConstantHolds : Gas {
  static constexpr bool holds = true;
};
static_assert(is<ConstantHolds, edge_holds>);
struct PrivateHolds : Gas {
 private:
  bool holds(Value, const Value&) const;
};
static_assert(is<PrivateHolds, edge_holds>);
struct FinalPrivateHolds final : Gas {
 private:
  static bool holds(Value, Value);
};
static_assert(is<FinalPrivateHolds, edge_holds>);
struct HelperHolds : Gas {
 private:
  bool holds(Value, const std::string&) const;
  bool holds(Value) const;
};
static_assert(is<HelperHolds, none> && !HasHolds<HelperHolds>);

// `apply`.
struct ForwardingApply : Scattering {
  void apply(auto&&, auto&&, Sum) const;
};
static_assert(is<ForwardingApply, none>);
struct ApplyToCopy : Gas {
  void apply(auto&, Value, Sum) const;
};
static_assert(is<ApplyToCopy, apply>);
struct ApplyToGenericCopy : Gas {
  void apply(auto&, auto, Sum) const;
};
static_assert(is<ApplyToGenericCopy, apply>);
struct ScattersFromCopy : Scattering {
  void apply(auto, Value&, Sum) const;
};
static_assert(is<ScattersFromCopy, apply>);
struct IgnoresItsUpdate : Gas {
  void apply(auto, Value&, Sum) const;
};
static_assert(is<IgnoresItsUpdate, none>);

// `share`, `scatter`, `delta`, `settled` and `starts_active`.
struct GenericShare : Gas {
  int share(auto&, auto) const;
};
static_assert(is<GenericShare, none> && HasShare<GenericShare>);
struct MutableShare : Gas {
  int share(auto&, auto);
};
static_assert(is<MutableShare, share>);
struct ShareOfValue : Gas {
  int share(auto) const;
};
static_assert(is<ShareOfValue, share>);
struct PrivateShare : Gas {
 private:
  int share(const Vertex&, Value) const;
};
static_assert(is<PrivateShare, share>);
struct GenericScatter : Scattering {
  bool scatter(auto, auto) const;
};
static_assert(is<GenericScatter, none> && ScattersByPair<GenericScatter>);
struct MutableScatter : Scattering {
  bool scatter(auto, auto, auto);
};
static_assert(is<MutableScatter, scatter>);
struct ScatterOfOne : Scattering {
  bool scatter(auto) const;
};
static_assert(is<ScatterOfOne, scatter>);
struct PrivateScatter : Scattering {
 private:
  bool scatter(Value, const Edge&, Value) const;
};
static_assert(is<PrivateScatter, scatter>);
struct ScatterAlone : Gas {
  bool scatter(Value, Value) const;
};
static_assert(is<ScatterAlone, scatter_edges>);
struct VariableEdges : Gas {
  Edges scatter_edges = Edges::out;
};
static_assert(is<VariableEdges, scatter_edges>);
struct EdgesFunction : Gas {
  static Edges scatter_edges();
};
static_assert(is<EdgesFunction, scatter_edges>);
struct PrivateEdges : Gas {
 private:
  static constexpr Edges scatter_edges = Edges::out;
};
static_assert(is<PrivateEdges, scatter_edges>);
struct MutableDelta : Gas {
  Sum delta(auto, auto);
};
static_assert(is<MutableDelta, delta>);
struct VoidSettled : Gas {
  void settled(auto) const;
};
static_assert(is<VoidSettled, settled>);
struct StartOfVertex : Gas {
  bool starts_active(const auto&) const;
};
static_assert(is<StartOfVertex, starts_active>);
struct FinalStartOfVertex final : Updating {
  bool starts_active(const auto&) const;
};
static_assert(is<FinalStartOfVertex, starts_active>);
struct StartField : Updating {
  bool starts_active = false;
};
static_assert(is<StartField, starts_active>);

// Messages and solvers.
static_assert(is<Merging, merge>);
struct UntypedMessages : Scattering {
  double scatter(Value, Value) const;
  double merge(double, double) const;
};
static_assert(is<UntypedMessages, merge>);
struct PrivateSolver : Merging {
 private:
  using ShardSolver = Solver;
};
static_assert(is<PrivateSolver, shard_solver>);
struct GenericSolver : Gas {
  template <class>
  struct ShardSolver {};
};
static_assert(is<GenericSolver, shard_solver>);
struct GenericShardGather : Gas {
  template <class>
  struct ShardGather {};
};
static_assert(is<GenericShardGather, shard_gather>);
struct BothWays : Merging {
  struct ShardSolver : Solver {
    static constexpr bool both_ways = true;
  };
};
static_assert(is<BothWays, none>);
struct BothWaysField : Merging {
  struct ShardSolver : Solver {
    bool both_ways = true;
  };
};
static_assert(is<BothWaysField, both_ways>);
struct BothWaysOutside : Merging {
  using ShardSolver = Solver;
  static constexpr bool both_ways = true;
};
static_assert(is<BothWaysOutside, both_ways>);

}  // namespace weft::detail::near_members
// NOLINTEND(bugprone-derived-method-shadowing-base-method)
