#pragma once

#include <memory>

#include "check/oracles/compare.hpp"
#include "check/run_record.hpp"

namespace weft {

/// An account lists the values of a graph with so many vertices.
inline constexpr std::size_t most_vertices_told = 12;

/// A scenario's program, prepared on its whole graph, outside any engine. Nothing of it blocks.
class WholeProgram {
 public:
  /// The scenario must outlive it.
  explicit WholeProgram(const Scenario& of);

  const Scenario& scenario;

  const detail::AnyProgram& program() const { return loaded_.program; }
  const Shard& shard() const { return loaded_.shard(); }
  const detail::PlacedGraph& graph() const { return graph_; }
  /// Beside the graph's edges.
  const std::vector<Datum>& edge_names() const { return edge_names_; }
  std::uint64_t id_of(LocalId vertex) const { return raw(shard().graph.ids[raw(vertex)]); }

  /// Still without values.
  std::unique_ptr<detail::PlainProgram> make() const;
  /// With these data, and the total over them.
  std::unique_ptr<detail::PlainProgram> make(const GraphData& data) const;
  /// The same, but that a program of steps has the total that it left.
  std::unique_ptr<detail::PlainProgram> at_end_of(const RunRecord& record) const;
  /// Those of the vertices.
  Outputs outputs_of(const detail::PlainProgram& plain) const;

  /// The user's, or else this one: `for_doubles` is relative, and floats get 1e-4 at least.
  Tolerance tolerance(double for_doubles) const;
  /// Nothing for the data that the adapter keeps on a GAS program's edges.
  std::optional<ValueTree> tree_at(const Datum& datum, ByteView bytes) const;
  /// As `expected_and_found`, for a datum that either may lack.
  std::string show_both(const Datum& datum, const GraphData& expected,
                        const GraphData& found) const;

  /// Says that the work is getting on.
  void beat() const { scenario.beat(); }

 private:
  void list_edges();

  Stage stage_;
  Loaded loaded_;
  detail::PlacedGraph graph_;
  std::vector<Datum> edge_names_;
};

}  // namespace weft
