// The properties that the history alone decides. In a simulated run, all times are from one clock.
#include "check/oracles/oracles.hpp"
#include "weft/sim/witness.hpp"

namespace weft {
namespace {

OracleResult judge_level(const JudgedRun& run, sim::Level level) {
  const History& history = run.record.history;
  const sim::Cycle cycle = sim::find_violation(history, level);
  if (cycle.empty()) return {.is_exercised = history.updates.size() > 1};
  const sim::Witness witness = sim::witness_of(history, cycle);
  return {sim::describe(witness, level) + sim::describe(witness.anomaly)};
}

}  // namespace

OracleResult judge_read_committed(JudgedRun& run) {
  return judge_level(run, sim::Level::read_committed);
}

OracleResult judge_snapshot_isolation(JudgedRun& run) {
  return judge_level(run, sim::Level::snapshot_isolation);
}

OracleResult judge_strict_serializable(JudgedRun& run) {
  return judge_level(run, sim::Level::strict_serializable);
}

OracleResult judge_staleness(JudgedRun& run) {
  const History& history = run.record.history;
  const std::uint32_t bound = run.scenario.job.engine.staleness;
  const std::optional<sim::Staleness> stalest = sim::greatest_staleness(history, true);
  if (!stalest || stalest->amount <= bound) return {.is_exercised = history.updates.size() > 1};
  return {sim::describe(sim::witness_of(history, *stalest), *stalest, bound)};
}

}  // namespace weft
