// A member that is nearly right is used or refused, and one that only shares a name is left alone.
// Nothing here runs, so the members are only declared.
#pragma once

#include <array>
#include <string>
#include <tuple>
#include <vector>

#include "weft/engines/detail/whole_program.hpp"

namespace weft::detail::near_members {

using enum Mistake;

template <class P, Mistake expected>
constexpr bool is = mistake_in<P>() == expected;

struct Gas {
  using Value = int;
  using Sum = int;
  static constexpr Edges gather_edges = Edges::in;
  Value init(const Vertex&) const;
  Sum zero() const;
  Sum gather(Value) const;
  Sum sum(Sum, Sum) const;
  void apply(auto&, Value&, Sum) const;
};
struct Scattering : Gas {
  static constexpr Edges scatter_edges = Edges::out;
};
struct Valued {
  using Value = int;
  Value init(const Vertex&) const;
};
struct Updating : Valued {
  void update(auto&) const;
};
template <class Base>
struct Totaled : Base {
  using Total = double;
  Total map(const Vertex&, int) const;
  Total combine(Total, Total) const;
};
struct Edged : Updating {
  using EdgeValue = float;
  EdgeValue init_edge(std::uint64_t, std::uint64_t, const Edge&) const;
};
struct Solver {
  void operator()(const ShardValues<int>&) const;
};
struct Merging : Gas {
  Value merge(Value, Value) const;
};
struct Paired : Gas {
  std::tuple<int, int> output(Value) const;
};

}  // namespace weft::detail::near_members
