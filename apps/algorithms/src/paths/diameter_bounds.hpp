// What the searches for the diameter know of each vertex, each component and the whole graph.
#pragma once

#include <algorithm>
#include <array>
#include <tuple>

#include "paths/component_groups.hpp"
#include "paths/plain_distances.hpp"

namespace weft::algorithms::diameter {

struct VertexBounds {
  /// From the start of the longest path so far.
  double distance = infinity;
  /// No open vertex is farther from it than this.
  double upper = infinity;
  /// Some vertex is at least this far from it.
  double lower = 0;
  /// The latest step whose search starts here, counted from 1.
  std::uint64_t turn = 0;
  static constexpr std::array field_names{"distance", "upper", "lower", "turn"};
};

struct GraphBounds {
  double longest = 0;
  /// Of the longest path's component. In the sweeps, the greater wins a tie.
  HubClaim hub{};
  double upper = 0;
  /// These two count from the end of the sweeps.
  std::uint64_t steps = 0;
  std::uint64_t work = 0;
  static constexpr std::array field_names{"longest", "hub", "upper", "steps", "work"};
};

/// A merit, a degree and the complement of an id, so that the greatest is the one to take.
using Candidate = std::tuple<double, std::uint64_t, std::uint64_t>;
inline constexpr Candidate nobody{-infinity, 0, 0};

inline double merit_of(const Candidate& candidate) { return std::get<0>(candidate); }

/// What a search shows of one component.
struct Reach {
  bool is_searched = false;
  Candidate farthest = nobody;
  double farthest_open = 0;
  /// The longest path of the searches before.
  double to_beat = 0;

  double length() const { return merit_of(farthest); }
  static Reach join(const Reach& a, const Reach& b) {
    return {a.is_searched || b.is_searched, std::max(a.farthest, b.farthest),
            std::max(a.farthest_open, b.farthest_open), std::max(a.to_beat, b.to_beat)};
  }
};

/// Where the next search of one component could start.
struct Prospect {
  Candidate central = nobody;
  Candidate remote = nobody;
  /// Its vertices and their arcs.
  std::uint64_t size = 0;

  bool is_open() const { return remote != nobody; }
  static Prospect join(const Prospect& a, const Prospect& b) {
    return {std::max(a.central, b.central), std::max(a.remote, b.remote), a.size + b.size};
  }
};

/// What is wrong with the result of a run, by plain searches.
std::string find_flaw(const WholeGraph& graph, std::span<const VertexBounds> vertices,
                      const GraphBounds& bounds);

}  // namespace weft::algorithms::diameter
