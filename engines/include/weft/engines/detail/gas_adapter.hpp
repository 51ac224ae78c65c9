// Runs a GAS program as one update function, on the chromatic and locking engines.
#pragma once

#include <cstdint>
#include <utility>

#include "weft/engines/detail/aggregator.hpp"
#include "weft/engines/gas.hpp"
#include "weft/engines/scope.hpp"

namespace weft::detail {

template <class Gas>
struct AdaptedTotal {};
template <HasTotal Gas>
struct AdaptedTotal<Gas> {
  using Total = typename Gas::Total;
};

template <class Gas>
concept ReadsWeights = GathersByEdge<Gas> || ScattersByEdge<Gas>;

template <class Gas>
struct AdaptedEdges {};
template <ReadsWeights Gas>
struct AdaptedEdges<Gas> {
  using EdgeValue = Edge;
  static Edge init_edge(std::uint64_t /*source*/, std::uint64_t /*target*/, const Edge& edge) {
    return edge;
  }
};

template <class Gas>
struct GasAdapter : AdaptedTotal<Gas>, AdaptedEdges<Gas> {
  struct Value {
    typename Gas::Value own;
    ShareOf<Gas> share;
    std::uint64_t runs;
  };

  Gas gas;

  Value init(const Vertex& vertex) const { return with_share(vertex, gas.init(vertex)); }
  bool starts_active(const Vertex& vertex, const Value& value) const {
    return detail::starts_active(gas, vertex, value.own);
  }

  void update(Scope<GasAdapter>& scope) const {
    typename Gas::Sum sum = gas.zero();
    for_each_link(scope, Gas::gather_edges, [&](const auto& link) {
      sum = gas.sum(std::move(sum),
                    gather_term(gas, scope.value().share, weigher(link), link.value().share));
    });
    Value& value = scope.write();
    const void* total = nullptr;
    if constexpr (HasTotal<Gas>) total = &scope.total();
    auto applying = Maker::make<Update<Gas>>(scope, value.runs++, total);
    gas.apply(applying, value.own, std::move(sum));
    value.share = share_of(gas, scope, value.own);
    if (Maker::activated(applying)) scope.schedule();
    if (!Maker::scatters(applying)) return;
    for_each_link(scope, scatter_edges_of<Gas>(), [&](const auto& link) {
      if constexpr (ScattersByEdge<Gas> || ScattersByPair<Gas>) {
        if (!scatter_wakes(gas, value.share, weigher(link), link.value().share)) return;
      }
      link.schedule();
    });
  }

  bool holds([[maybe_unused]] const Scope<GasAdapter>& scope) const {
    if constexpr (requires { &Gas::holds; }) {
      for (const auto link : scope.links()) {
        const bool counts = link.outgoing() || !scope.directed();
        if (counts && !gas.holds(scope.value().own, link.value().own)) return false;
      }
    }
    return true;
  }

  /// What the other engines call this vertex's value.
  Bytes save(const Value& value) const { return encode(value.own); }
  Value restore(const Vertex& vertex, ByteView bytes) const {
    return with_share(vertex, decode<typename Gas::Value>(bytes));
  }

  auto map(const Vertex& vertex, const Value& value) const
    requires HasTotal<Gas>
  {
    return gas.map(vertex, value.own);
  }
  template <class Total>
  Total combine(Total&& a, Total&& b) const {
    return gas.combine(std::forward<Total>(a), std::forward<Total>(b));
  }
  template <class Total>
  Total finalize(Total total) const {
    if constexpr (HasFinalize<Gas>) total = gas.finalize(std::move(total));
    return total;
  }
  auto output(const Value& value, const auto&... total) const
    requires(sizeof...(total) == (HasTotal<Gas> ? 1 : 0))
  {
    const void* published = nullptr;
    ((published = &total), ...);
    return output_of(gas, value.own, published);
  }

 private:
  Value with_share(const Vertex& vertex, typename Gas::Value own) const {
    ShareOf<Gas> share = share_of(gas, vertex, own);
    return {std::move(own), std::move(share), 0};
  }

  static auto weigher([[maybe_unused]] const Link<GasAdapter>& link) {
    return [&] {
      if constexpr (ReadsWeights<Gas>) return link.edge();
      return Edge{};
    };
  }

  template <class Visit>
  static void for_each_link(const Scope<GasAdapter>& scope, Edges edges, const Visit& visit) {
    if (edges == Edges::none) return;
    const bool all = edges == Edges::all || !scope.directed();
    for (const auto link : scope.links()) {
      if (all || link.outgoing() == (edges == Edges::out)) visit(link);
    }
  }
};

}  // namespace weft::detail
