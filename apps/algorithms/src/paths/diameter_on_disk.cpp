// The sweeps of diameter.cpp as a GAS program, which the disk engine can run. Without totals by key
// it takes one component at a time, by the degree of its hub, while what is left could hold a
// longer path. The smallest id wins each tie.
#include "paths/diameter_on_disk.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "exact.hpp"

namespace weft::algorithms {
namespace {

struct Sweeps {
  /// Each costs some passes over all vertices.
  static constexpr std::uint64_t most_components = 8;
  static constexpr std::uint64_t never = UINT64_MAX;
  static constexpr std::uint64_t beaten = never - 1;
  static constexpr std::uint64_t kept = std::uint64_t{1} << 63;

  /// Stored snapshots hold it, so it keeps these two fields.
  struct Value {
    /// The superstep in which the latest search reached it, or `never`. Once its component is done:
    /// `kept` plus its distance if that has the longest path so far, or else `beaten`.
    std::uint64_t reached;
    /// How far the search before went. Once its component is done: that one's number, from 1.
    std::optional<std::uint64_t> note;

    bool is_done() const { return reached >= kept && reached != never; }
    bool is_kept() const { return reached >= kept && reached < beaten; }
  };
  /// A merit and the complement of an id, so that the greatest is the one to take.
  using Claim = std::pair<std::uint64_t, std::uint64_t>;
  struct Total {
    /// Of the latest search: the superstep in which it began, and its last vertex by `reached`.
    std::uint64_t began = never;
    Claim farthest{};
    std::optional<std::uint64_t> to_beat{};
    /// Of the vertices that were not reached: the first by degree, and those with several edges.
    Claim hub{};
    std::uint64_t inner = 0;
    /// Of the components that are done.
    std::uint64_t components = 0;
    std::uint64_t longest = 0;

    std::uint64_t hops() const { return farthest.first - began; }
    bool may_hide_more_than(std::uint64_t length) const { return hub.first > 0 && inner >= length; }
  };
  static constexpr Edges scatter_edges = Edges::all;
  static constexpr const char* column = "distance";
  static constexpr bool needs_undirected = true;

  Value init(const Vertex& /*vertex*/) const { return {never, {}}; }
  bool starts_active(const Vertex& /*vertex*/, const Value& /*value*/) const { return false; }
  std::uint8_t share(const Vertex& /*vertex*/, const Value& value) const {
    return value.reached == never ? 0 : 1;
  }

  bool next_phase(const Vertex& vertex, Value& value, const Total& total) const {
    if (total.began == never) return total.components == 0 && vertex.id() == ~total.hub.second;
    if (total.to_beat == total.hops()) return end_component(vertex, value, total);
    if (!value.is_done()) value = {never, total.hops()};
    return vertex.id() == ~total.farthest.second;
  }
  /// Returns whether the next component starts at this vertex.
  static bool end_component(const Vertex& vertex, Value& value, const Total& total) {
    const bool wins = total.components == 0 || total.hops() > total.longest;
    if (value.is_done()) {
      if (wins) value.reached = beaten;
    } else if (value.reached != never) {
      value = {wins ? kept + (value.reached - total.began) : beaten, total.components + 1};
    } else {
      value.note.reset();
    }
    return vertex.id() == ~total.hub.second && total.components + 1 < most_components &&
           total.may_hide_more_than(std::max(total.hops(), total.longest));
  }
  void apply(Update<Sweeps>& vertex, Value& value) const {
    value.reached = vertex.superstep();
    vertex.scatter();
  }
  bool scatter(std::uint8_t /*self*/, std::uint8_t reached) const { return reached == 0; }

  Total map(const Vertex& vertex, const Value& value) const {
    if (value.reached == never)
      return {.hub = {vertex.in_degree(), ~vertex.id()}, .inner = vertex.in_degree() > 1 ? 1U : 0U};
    if (!value.is_done()) return {value.reached, {value.reached, ~vertex.id()}, value.note};
    return {.components = value.note.value_or(0),
            .longest = value.is_kept() ? value.reached - kept : 0};
  }
  Total combine(const Total& a, const Total& b) const {
    return {std::min(a.began, b.began),
            std::max(a.farthest, b.farthest),
            std::max(a.to_beat, b.to_beat),
            std::max(a.hub, b.hub),
            a.inner + b.inner,
            std::max(a.components, b.components),
            std::max(a.longest, b.longest)};
  }
  Summary summarize(const Total& total) const {
    Summary summary{{Figure::count("diameter", total.longest)}};
    if (total.may_hide_more_than(total.longest)) {
      summary.warnings.push_back(
          fmt::format("on disk, diameter searched only the {} components with the highest degrees, "
                      "and another may have a longer path; --engine sync searches all",
                      total.components));
    }
    return summary;
  }
  double output(const Value& value) const {
    return value.is_kept() ? static_cast<double>(value.reached - kept)
                           : std::numeric_limits<double>::infinity();
  }
};

}  // namespace

Plan plan_diameter_on_disk(const Request& request) { return exact(Sweeps{}, request); }

}  // namespace weft::algorithms
