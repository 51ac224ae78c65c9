#include <fmt/core.h>

#include <algorithm>

#include "check/oracles/oracles.hpp"

namespace weft {
namespace {

/// The sync engine has no history, but a job that stops at the same superstep must agree.
std::string judge_superstep(JudgedRun& run, const SnapshotCopy& snapshot) {
  const Position& position = snapshot.manifest.position;
  Scenario shorter = calmed(run.scenario);
  shorter.job.has_result = false;  // The program need have no output for half a run.
  const auto run_up_to = [&](std::uint64_t supersteps) {
    shorter.job.engine.max_supersteps = supersteps;
    RunRecord record = run_scenario(shorter);
    if (!record.failure.empty() && !record.was_given_up)
      throw Error(fmt::format("a job of {} supersteps fails: {}", supersteps, record.failure));
    return record;
  };
  const RunRecord before = run_up_to(position.superstep);
  const RunRecord after = run_up_to(position.superstep + 1);
  if (after.was_given_up) return "";
  if (const std::optional<Datum> differing = first_unlike_bits(before.data, snapshot.data)) {
    return fmt::format("It holds other data in {} than there are after {} supersteps.\n{}",
                       datum_in_words(*differing), position.superstep,
                       run.whole().show_both(*differing, before.data, snapshot.data));
  }
  const std::uint64_t active = after.report.engine.updates - before.report.engine.updates;
  const std::uint64_t waiting = std::ranges::count_if(
      snapshot.holdings, [](const auto& entry) { return entry.second.functions != 0; });
  if (waiting != active)
    return fmt::format("It holds {} tasks, and the next superstep has {}.\n", waiting, active);
  if (position.updates == before.report.engine.updates) return "";
  return fmt::format("It counts {} updates, and its supersteps have {}.\n", position.updates,
                     before.report.engine.updates);
}

std::string judge_cut(JudgedRun& run, const SnapshotCopy& snapshot) {
  const std::uint64_t updates = snapshot.manifest.position.updates;
  if (snapshot.history.updates.size() != updates) {
    return fmt::format("It counts {} updates, and holds {}.\n", updates,
                       snapshot.history.updates.size());
  }
  std::string account = sim::judge_pending(snapshot.history, snapshot.holdings);
  if (account.empty() && run.scenario.program().scope.has_phases)
    account = judge_phase_changes(run.whole(), snapshot.history, false);
  if (!account.empty() || !run.scenario.is_serializable()) return account;
  account = sim::judge_closure(run.record.history, snapshot.history, snapshot.holdings);
  if (!account.empty()) return account;
  sim::Verdict verdict = sim::judge(snapshot.history);
  if (!verdict.cycle.empty()) return sim::describe_cycle(snapshot.history, verdict.cycle);
  const std::string differing =
      first_unlike_serial(run.whole(), snapshot.history, std::move(verdict.order), snapshot.data);
  if (differing.empty()) return "";
  return fmt::format(
      "Its updates, run one at a time, leave other data in {}Look for state outside Value, such as "
      "a mutable field or a static.\n",
      differing);
}

}  // namespace

OracleResult judge_snapshots(JudgedRun& run) {
  // A recovery takes cached sums afresh, and with that rounds otherwise than a calm run.
  if (run.is_sync() && run.scenario.job.engine.delta_cache && run.record.report.recoveries > 0)
    return {.is_exercised = false};
  for (const SnapshotCopy& snapshot : run.record.snapshots) {
    const std::string account = (run.is_sync() ? judge_superstep : judge_cut)(run, snapshot);
    if (!account.empty())
      return {fmt::format("Snapshot {} is no consistent cut. {}", snapshot.manifest.id, account)};
  }
  return {.is_exercised = !run.record.snapshots.empty()};
}

}  // namespace weft
