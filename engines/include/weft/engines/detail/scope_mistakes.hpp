// Finds the first mistake in a program of update functions.
#pragma once

#include <concepts>
#include <cstddef>
#include <type_traits>

#include "weft/engines/detail/scope_concept.hpp"
#include "weft/engines/gas.hpp"

namespace weft::detail {

template <class P>
concept HasOneUpdate = requires { some<P>().update(some_mutable<Scope<P>>()); };
template <class P>
concept ListsUpdates = HasForm<P, names::updates, Form::static_data> &&
                       std::bool_constant<(P::updates.size() > 0 &&
                                           P::updates.size() <= max_update_functions)>::value &&
                       requires { (some<P>().*P::updates[0])(some_mutable<Scope<P>>()); };

template <class P>
consteval bool lists_update() {
  for (const auto listed : P::updates) {
    if (listed == static_cast<decltype(listed)>(&P::update)) return true;
  }
  return false;
}
/// A list that is no constant cannot be searched.
template <class P>
concept OmitsUpdate =
    HasOneUpdate<P> && !requires { requires std::bool_constant<lists_update<P>()>::value; };

template <class P>
consteval Mistake first_update_mistake() {
  if constexpr (HasData<P, names::updates>) {
    if constexpr (ListsUpdates<P>)
      return OmitsUpdate<P> ? Mistake::update_beside_updates : Mistake::none;
    return Mistake::update;
  } else {
    return HasOneUpdate<P> ? Mistake::none : Mistake::update;
  }
}

template <class P>
concept InitsEdges =
    requires(typename P::EdgeValue e) { e = some<P>().init_edge(0UL, 0UL, some<EdgeFor<P>>()); };

/// A `next_phase` of values alone is a helper, and so is one that does a part of an update.
template <class P, class Value = typename P::Value, class Total = TotalOrAnything<P>>
concept AsksForPhases =
    Resembles<P, names::next_phase, Vertex, Value, Total> ||
    (HasFunction<P, names::next_phase> && (Returns<P, names::next_phase, bool, Scope<P>> ||
                                           Returns<P, names::next_phase, bool, Scope<P>, Total> ||
                                           Returns<P, names::next_phase, bool, Vertex, Value>));

/// `Sum`, `gather`, `Message` and `merge` are everyday words, so each counts only with its partner.
/// A program that writes beyond its vertex may well pass messages of its own.
template <class P, class Value = typename P::Value>
concept HasMemberOfGas =
    HasDataOf<P, names::gather_edges, Edges> || HasDataOf<P, names::scatter_edges, Edges> ||
    HasShardGather<P> || HasShardSolver<P> || Mentions<P, names::apply, Update<P>> ||
    (requires { typename P::Sum; } && HasFunction<P, names::gather> &&
     (Takes<P, names::gather, Value> || Takes<P, names::gather, Value, Value> ||
      Takes<P, names::gather, Value, EdgeFor<P>, Value>)) ||
    (HasMessage<P> &&
     ((HasFunction<P, names::scatter> && (ScattersByPair<P> || ScattersByEdge<P>)) ||
      (writes_of<P>() == Writes::vertex && Mentions<P, names::merge, typename P::Message>)));

template <class P>
consteval Mistake first_scope_mistake() {
  if constexpr (!requires(typename P::Value v) { v = some<P>().init(some<Vertex>()); }) {
    return Mistake::scope_init;
  } else {
    using Value = typename P::Value;
    if (first_update_mistake<P>() != Mistake::none) return first_update_mistake<P>();
    if (Declares<P, names::reads_columns> && !ListsColumns<P>) return Mistake::column_list;
    if (MisdeclaresWrites<P>) return Mistake::writes;
    if ((HasEdgeData<P> || Declares<P, names::init_edge>) && !InitsEdges<P>)
      return Mistake::init_edge;
    if (Declares<P, names::output_edge> && !HasEdgeOutput<P>) return Mistake::output_edge;
    if (Misdeclares<P, names::color, HasColors<P>, Of<Vertex>, Of<Vertex, Value>>)
      return Mistake::color;
    if (MisdeclaresNumber<P, names::work_per_link>) return Mistake::work_per_link;
    if (Misdeclares<P, names::holds, HasScopeHolds<P>, Of<Scope<P>>, Of<Value, Value>, Of<Value>,
                    Of<Vertex, Value>, Of<Scope<P>, TotalOrAnything<P>>,
                    Of<Value, EdgeFor<P>, Value>> ||
        (HasData<P, names::holds> && !HasScopeHolds<P>))
      return Mistake::scope_holds;
    if (IsSet<P, names::needs_supersteps>) return Mistake::supersteps_of_updates;
    if (HasPhases<P> ? HasDone<P> : AsksForPhases<P>) return Mistake::next_phase;
    if (HasPhases<P> && (Declares<P, names::total_every> || Declares<P, names::consistent_total>))
      return Mistake::totals_within_phases;
    if (HasMemberOfGas<P>) return Mistake::gas_member;
    return first_shared_mistake<P>();
  }
}

}  // namespace weft::detail
