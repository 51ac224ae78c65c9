#include "paths/diameter_bounds.hpp"

#include <fmt/core.h>

namespace weft::algorithms::diameter {

std::string find_flaw(const WholeGraph& graph, std::span<const VertexBounds> vertices,
                      const GraphBounds& bounds) {
  // A large graph is searched from only some of its vertices.
  constexpr std::size_t most_work = 1'000'000;
  constexpr double rounding = 1 + 1e-9;
  const PlainDistances plain(graph);
  const auto length_of = [](const std::vector<double>& distances) {
    return std::ranges::max(distances, {}, [](double one) { return one < infinity ? one : -1; });
  };
  const auto start = static_cast<std::size_t>(
      std::ranges::find(vertices, 0, &VertexBounds::distance) - vertices.begin());
  if (start == vertices.size()) return "no vertex is at the distance 0";
  const std::vector<double> right = plain.from({&start, 1});
  if (!std::ranges::equal(vertices, right, {}, &VertexBounds::distance))
    return fmt::format("the distances are not those from vertex {}", graph.ids[start]);
  if (length_of(right) != bounds.longest) return "the diameter is not the largest distance";
  if (bounds.upper > 2 * bounds.longest) return "the upper bound is over twice the lower";
  const std::size_t stride = 1 + graph.size() * (graph.size() + graph.edges.size()) / most_work;
  for (std::size_t v = 0; v < graph.size(); v += stride) {
    if (const double length = length_of(plain.from({&v, 1})); length > bounds.upper * rounding)
      return fmt::format("a path of {} from vertex {} is over the upper bound", length,
                         graph.ids[v]);
  }
  return "";
}

}  // namespace weft::algorithms::diameter
