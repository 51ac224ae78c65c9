// Members of update functions.
#include "near_members.hpp"

// NOLINTBEGIN(bugprone-derived-method-shadowing-base-method): that plants the mistakes.
namespace weft::detail::near_members {

// `holds` beside update functions.
struct GenericScopeHolds : Updating {
  bool holds(auto&) const;
};
static_assert(is<GenericScopeHolds, none> && HasHolds<GenericScopeHolds>);
struct WritingScopeHolds : Updating {
  bool holds(Scope<WritingScopeHolds>&) const;
};
static_assert(is<WritingScopeHolds, scope_holds>);
struct MutableScopeHolds : Updating {
  bool holds(const auto&);
};
static_assert(is<MutableScopeHolds, scope_holds>);
struct HoldsOfEnds : Updating {
  bool holds(auto, auto) const;
};
static_assert(is<HoldsOfEnds, scope_holds>);
struct PrivateScopeHolds : Updating {
 protected:
  bool holds(const Scope<PrivateScopeHolds>&) const;
};
static_assert(is<PrivateScopeHolds, scope_holds>);
struct HelperHoldsOfEnds : Updating {
 private:
  bool holds(Value, Value) const;
};
static_assert(is<HelperHoldsOfEnds, none> && !HasHolds<HelperHoldsOfEnds>);

// Update functions.
static_assert(is<Updating, none> && HasUpdates<Updating>);
struct MutableUpdate : Valued {
  void update(auto&);
};
static_assert(is<MutableUpdate, update>);
struct PrivateUpdate : Valued {
 private:
  void update(Scope<PrivateUpdate>&) const;
};
static_assert(is<PrivateUpdate, update>);
struct UpdatesField : Valued {
  std::array<void (UpdatesField::*)(Scope<UpdatesField>&) const, 1> updates;
};
static_assert(is<UpdatesField, update>);
struct UpdatesTuple : Valued {
  void first(Scope<UpdatesTuple>&) const;
  static constexpr std::tuple updates{&UpdatesTuple::first};
};
static_assert(is<UpdatesTuple, update>);
struct UnlistedUpdate : Valued {
  void first(Scope<UnlistedUpdate>&) const;
  void update(Scope<UnlistedUpdate>&) const;
  static constexpr std::array updates{&UnlistedUpdate::first};
};
static_assert(is<UnlistedUpdate, update_beside_updates>);
struct ListedUpdate : Valued {
  void first(Scope<ListedUpdate>&) const;
  void update(Scope<ListedUpdate>&) const;
  static constexpr std::array updates{&ListedUpdate::first, &ListedUpdate::update};
};
static_assert(is<ListedUpdate, none>);
struct WritesField : Updating {
  Writes writes = Writes::edges;
};
static_assert(is<WritesField, writes>);
struct WritesFunction : Updating {
  Writes writes() const;
};
static_assert(is<WritesFunction, writes>);
struct WritesFlag : Updating {
  static constexpr bool writes = true;
};
static_assert(is<WritesFlag, writes>);
struct InitEdgeAlone : Updating {
  float init_edge(auto, auto, auto) const;
};
static_assert(is<InitEdgeAlone, init_edge>);
struct GenericEdgeOutput : Edged {
  float output_edge(auto) const;
};
static_assert(is<GenericEdgeOutput, none> && HasEdgeOutput<GenericEdgeOutput>);
struct MutableEdgeOutput : Edged {
  float output_edge(auto);
};
static_assert(is<MutableEdgeOutput, output_edge>);
struct TwoOutputs : GenericEdgeOutput {
  int output(Value) const;
};
static_assert(is<TwoOutputs, output_edge>);
struct MutableColor : Updating {
  std::uint32_t color(auto&);
};
static_assert(is<MutableColor, color>);
struct PrivateColor : Updating {
 private:
  std::uint32_t color(const Vertex&) const;
};
static_assert(is<PrivateColor, color>);
struct WorkFunction : Updating {
  std::uint64_t work_per_link() const;
};
static_assert(is<WorkFunction, work_per_link>);

}  // namespace weft::detail::near_members
// NOLINTEND(bugprone-derived-method-shadowing-base-method)
