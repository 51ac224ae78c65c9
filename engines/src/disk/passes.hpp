#pragma once

#include <optional>

#include "disk/updater.hpp"
#include "shared/totals.hpp"

namespace weft {

/// A program's data and tasks on one graph on disk, and the passes over it. Its calls block, but
/// for those that are const.
class Passes {
 public:
  /// Sets all data to their first values. The arguments must outlive it.
  Passes(const EngineSetup& setup, EngineResult& result, History& history);

  /// Records the first tasks, for a job that does not go on from a snapshot.
  void note_first_tasks();
  /// The least colour above `color` that has tasks, or the least of all.
  std::optional<std::uint32_t> next_color(std::optional<std::uint32_t> color);
  void run_color(std::uint32_t color);
  /// These vertices have new edges. They tell their neighbours, and run again.
  void rouse(const VertexSet& vertices);

  /// The vertices by id, then the edges that the program may write.
  void save(FunctionRef<void(const Row&)> put);
  /// What the rows lack stays as it is.
  void restore(RowStream& rows);
  void for_each_edge(FunctionRef<void(const Row&)> put);

  detail::Kernel& kernel() const { return updater_->kernel(); }
  bool has_task(LocalId vertex) const { return waiting_.bits[raw(vertex)] != 0; }
  Totals& totals() { return totals_; }

 private:
  bool has_color(std::uint32_t vertex) const {
    return colors_.empty() || colors_[vertex] == color_;
  }
  bool is_due(std::uint32_t vertex) const {
    return waiting_.bits[vertex] != 0 && has_color(vertex);
  }
  Work work_of(std::uint32_t vertex) const;
  detail::Task take_task(std::uint32_t vertex);
  void visit(FunctionRef<bool(IdRange)> is_needed, FunctionRef<void(const RowWindow&)> task);
  void run_range(const RowWindow& window, IdRange rows);
  void run_in_order(IdRange rows, Work work);
  void run_level(std::span<const LocalId> level);

  Runtime& runtime_;
  const LocalGraph& graph_;
  const EngineOptions& options_;
  const detail::AnyProgram& program_;
  EngineResult& result_;
  History& history_;
  std::unique_ptr<Logbook> logbook_;
  Waiting waiting_;
  std::unique_ptr<Updater> updater_;
  RowWindows windows_;
  Totals totals_;
  Work work_per_link_;
  std::uint64_t range_links_;
  Work least_level_work_;
  /// Empty if the program has none.
  Array<std::uint32_t> colors_;
  std::uint32_t color_ = 0;
};

}  // namespace weft
