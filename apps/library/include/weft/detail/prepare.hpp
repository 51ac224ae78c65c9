// Binds the members that a program may have for before and after its run.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "weft/description.hpp"
#include "weft/detail/bound_steps.hpp"
#include "weft/ending.hpp"
#include "weft/input.hpp"
#include "weft/summary.hpp"

namespace weft::detail {

/// A program that one worker has prepared, with its members for after the run. Those may be empty.
struct Prepared {
  AnyProgram program;
  std::function<Summary(const Worker&, const GraphPart&, Results&, const Kernel&)> conclude{};
  std::function<Summary(const Kernel&)> summarize{};
  std::function<std::string(const Kernel&)> describe_total{};
  bool concludes_with_edges = false;
};

/// What the job knows once the graph is loaded. Its calls are collective.
class Binder {
 public:
  virtual ~Binder() = default;

  /// Loads the graph unless `prepare` has. Returns false if another program is to run instead.
  virtual bool finish_loading() = 0;
  /// Sets the id of each VertexOption among these.
  virtual void find_vertices(const std::vector<Option>& options) = 0;
  /// The column of this name, in this type, beside the replicas or the edges.
  virtual ColumnData column(const ColumnData& like, bool is_of_edges, bool may_lack_values) = 0;
  /// Beside the columns of edges, or null.
  virtual std::shared_ptr<const double> weights() const = 0;
};

/// The options point into `described`.
template <class P>
Description description_of([[maybe_unused]] P& described) {
  Description description;
  if constexpr (IsDescribed<P>) description = described.describe();
  if constexpr (HasOptions<P>) {
    Options options(description.options);
    described.options(options);
  }
  return description;
}

template <class T>
void fill_slot(ColumnSlot<T>& slot, bool is_of_edges, Binder& binder) {
  ColumnData column =
      binder.column(column_for<T>(slot.name), is_of_edges, slot.fallback.has_value());
  for (std::size_t row = 0; slot.fallback && row < column.missing.size(); ++row) {
    if (!column.has_value(row)) column.as<T>()[row] = *slot.fallback;
  }
  const auto owned = std::make_shared<const std::pair<Array<T>, std::shared_ptr<const double>>>(
      std::move(column.as<T>()), binder.weights());
  slot.owner = owned;
  slot.values = owned->first.data();
  slot.weights = owned->second.get();
}

/// Collective. Without an `input`, the program's own `prepare` is not called. Returns nothing if
/// that chose another program.
template <class P>
std::optional<Prepared> prepare_program(P program, [[maybe_unused]] Input* input, Binder& binder) {
  if constexpr (Prepares<P>) {
    if (input != nullptr) program.prepare(*input);
  }
  if (!binder.finish_loading()) return std::nullopt;
  binder.find_vertices(description_of(program).options);
  for_each_column(program,
                  [&](auto& slot, bool is_of_edges) { fill_slot(slot, is_of_edges, binder); });
  Prepared prepared{bind_any_model(program)};
  [[maybe_unused]] const auto total_in = []([[maybe_unused]] const auto& kernel) -> decltype(auto) {
    if constexpr (HasTotal<P>) return *static_cast<const typename P::Total*>(kernel.total());
  };
  if constexpr (Concludes<P>) {
    prepared.concludes_with_edges = !requires { requires P::concludes_without_edges; };
    prepared.conclude = [program](const Worker& worker, const GraphPart& graph, Results& results,
                                  const Kernel& kernel) {
      return program.conclude(Maker::make<Ending<P>>(worker, graph, results, kernel));
    };
  }
  if constexpr (Summarizes<P>)
    prepared.summarize = [=](const Kernel& kernel) { return program.summarize(total_in(kernel)); };
  if constexpr (DescribesTotal<P>) {
    prepared.describe_total = [=](const Kernel& kernel) -> std::string {
      return program.describe_total(total_in(kernel));
    };
  }
  return prepared;
}

/// A program of any type, before its graph is known.
struct Unprepared {
  /// It shows what the prepared one will be like.
  AnyProgram program;
  /// The flag and the name of each VertexOption that it needs or has, if that is set.
  std::vector<std::pair<std::string, std::optional<std::string>>> vertices;
  std::vector<std::string> edge_columns;
  bool prepares = false;
  bool concludes = false;
  std::function<std::optional<Prepared>(Input*, Binder&)> prepare;
};

std::vector<std::pair<std::string, std::optional<std::string>>> vertices_named_in(
    const std::vector<Option>& options);

template <class P>
Unprepared hold_program(P program) {
  Unprepared held{bind_any_model(program),
                  vertices_named_in(description_of(program).options),
                  {},
                  Prepares<P>,
                  Concludes<P>};
  held.program.needs_fixed_graph |= Prepares<P> || ReadsColumns<P>;
  held.program.needs_edges_in_memory |= ReadsEdgeColumns<P>;
  for_each_column(program, [&](const auto& slot, bool is_of_edges) {
    if (is_of_edges) held.edge_columns.push_back(slot.name);
  });
  held.prepare = [program](Input* input, Binder& binder) {
    return prepare_program(program, input, binder);
  };
  return held;
}

}  // namespace weft::detail
