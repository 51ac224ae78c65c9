#include "weft/apps/choice.hpp"

#include <fmt/core.h>

namespace weft {
namespace {

EngineKind default_engine(const detail::AnyProgram& program, const EngineRequest& request) {
  if (program.ends_by_total) return EngineKind::sync;
  if (request.schedule || request.pipeline) return EngineKind::locking;
  return program.gas && !program.needs_asynchrony && !request.is_for_scopes()
             ? EngineKind::sync
             : EngineKind::chromatic;
}

/// Why the engine cannot do what is asked, and what to pass instead; empty if it can.
std::string objection(EngineKind kind, const detail::AnyProgram& program,
                      const EngineRequest& request) {
  const bool in_steps = kind == EngineKind::sync || kind == EngineKind::chromatic;
  if (!program.gas && !runs_scopes(kind))
    return "runs only GAS programs, and this one has update functions; use --engine locking";
  if (program.needs_asynchrony && kind == EngineKind::sync) {
    return "runs neighbours in the same superstep, so this program cannot converge on it; use "
           "--engine chromatic";
  }
  if (program.ends_by_total && kind != EngineKind::sync)
    return "cannot end a job by its aggregator's `done`; use --engine sync";
  if (request.history && kind == EngineKind::sync)
    return "has no serial history to record; use --engine chromatic";
  if (request.iterations && !in_steps)
    return "has no iterations; leave --iterations out, or use --engine chromatic";
  if ((request.schedule || request.pipeline) && in_steps)
    return "has no scheduler and no pipeline; use --engine locking";
  if (request.cut && is_edge_cut(*request.cut) != runs_scopes(kind)) {
    return runs_scopes(kind) ? "needs an edge cut; use --partition hash"
                             : "needs a vertex cut; use --partition grid";
  }
  const bool is_its_own =
      (kind == EngineKind::async && request.consistency == Consistency::vertex) ||
      (kind == EngineKind::async_serializable && request.consistency == Consistency::edge);
  if (request.consistency && !runs_scopes(kind) && !is_its_own) {
    return fmt::format("does not give {} consistency; use --engine locking",
                       consistency_names.name(*request.consistency));
  }
  return "";
}

}  // namespace

Choice choose_engine(const Bound& bound, const EngineRequest& request) {
  const EngineKind kind = request.kind.value_or(default_engine(bound.program, request));
  if (const std::string why = objection(kind, bound.program, request); !why.empty()) {
    throw InputError(fmt::format("the {} engine {}", engine_names.name(kind), why));
  }
  const Consistency safe = safe_consistency(bound.program.scope);
  Choice choice;
  EngineOptions& options = choice.options;
  options.kind = kind;
  options.consistency =
      request.consistency.value_or(kind == EngineKind::async ? Consistency::vertex : safe);
  options.schedule = request.schedule.value_or(options.schedule);
  options.pipeline = request.pipeline.value_or(options.pipeline);
  options.max_supersteps = bound.max_supersteps;
  options.record_history = request.history;
  choice.cut = request.cut.value_or(runs_scopes(kind) ? Cut::hash : Cut::grid);
  choice.serializable = kind != EngineKind::sync && options.consistency >= safe;
  if (runs_scopes(kind) && !choice.serializable) {
    choice.warning = fmt::format(
        "this program needs {} consistency; under {}, updates race and may read stale data",
        consistency_names.name(safe), consistency_names.name(options.consistency));
  }
  return choice;
}

}  // namespace weft
