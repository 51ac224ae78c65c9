#include "sync/supersteps.hpp"

#include <string>

#include "weft/core/check.hpp"

namespace weft {

detail::ShardHost lend_shard(Messenger& messenger, const Sweep& rows, const VertexSet& active,
                             std::uint64_t superstep, bool reads_weights) {
  Executor& executor = messenger.executor();
  const auto sweep = [&executor, &rows](const std::function<void(IdRange)>& task) {
    rows.run(executor, nullptr, {0, UINT32_MAX}, task);
  };
  const auto run = [&executor](std::size_t tasks, Work work, const auto& task) {
    executor.parallel_for(tasks, [&](std::size_t) { return work / tasks; }, task);
  };
  return {active, superstep, messenger.self(), executor.threads(), sweep, run, reads_weights};
}

void open_superstep(const EngineOptions& options, const Engine& engine, const EngineResult& result,
                    std::uint64_t active, bool is_due, const VertexSet& pending) {
  if (options.on_progress) {
    options.on_progress("superstep " + std::to_string(result.supersteps + 1) + ", " +
                        std::to_string(active) + " vertices active");
  }
  if (is_due) snapshot_superstep(options, engine, result, pending);
}

void snapshot_superstep(const EngineOptions& options, const Engine& engine,
                        const EngineResult& result, const VertexSet& pending) {
  check(options.snapshots != nullptr, "only a job with snapshots asks for one");
  options.snapshots->begin();
  Capture capture = capture_of(options, engine, result);
  capture.position.superstep = result.supersteps;
  capture.fill = [&](std::uint64_t row, RowDraft& draft) {
    const LocalId master{static_cast<std::uint32_t>(row)};
    draft.functions = pending.contains(master) ? 1 : 0;
    engine.kernel().save(master, draft.value, draft.aside);
  };
  options.snapshots->take(capture);
}

}  // namespace weft
