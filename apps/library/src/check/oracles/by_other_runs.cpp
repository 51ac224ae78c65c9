// Judges a run by other runs of the same program: in plain supersteps, without its faults, and on
// one worker.
#include <fmt/core.h>

#include <algorithm>

#include "check/oracles/oracles.hpp"

namespace weft {
namespace {

constexpr std::uint64_t orders_of_sums_tried = 32;

bool adds_reals(const detail::AnyPlainProgram& plain) {
  return std::ranges::any_of(std::array{plain.sum, plain.message, plain.total}, [](auto shape) {
    return has_reals(shape, sizeof(float)) || has_reals(shape, sizeof(double));
  });
}

/// Covers every value after every superstep.
std::uint64_t hash_of_steps(const WholeProgram& whole, std::optional<std::uint64_t> shuffle) {
  std::uint64_t hash = 0;
  const auto add = [&](const PlainRun& plain) {
    for (const LocalId vertex : whole.graph().locals) {
      for (const std::byte byte : plain.program().value_of(vertex)) hash = mix(hash + raw(byte));
    }
    hash = mix(hash + plain.updates());
    return false;
  };
  PlainRun(whole, {.shuffle = shuffle, .on_step = add}).run_supersteps();
  return hash;
}

/// Whether `differs` is true for some other order of the program's sums of reals. The program then
/// has no one result that an engine could be held to.
bool depends_on_rounding(const WholeProgram& whole, FunctionRef<bool(std::uint64_t)> differs) {
  if (!adds_reals(whole.program().plain)) return false;
  for (std::uint64_t order = 0; order < orders_of_sums_tried; ++order) {
    if (differs(order)) return true;
  }
  return false;
}

Tolerance tolerance_between_runs(JudgedRun& run, const Outputs& expected) {
  const std::optional<double> agreement = run.scenario.plan().options.agreement;
  Tolerance tolerance = run.whole().tolerance(std::max(agreement.value_or(1e-4), 1e-9));
  if (run.whole().program().make_solver) return tolerance;  // It picks values, and adds none up.
  for (const auto& [owner, row] : expected) tolerance.note_scale(row, 1e-3);
  return tolerance;
}

OracleResult compare_with_supersteps(JudgedRun& run) {
  const WholeProgram& whole = run.whole();
  const bool is_solved = whole.program().make_solver && run.scenario.job.engine.type.runs_solvers;
  // A solver gets further in each superstep.
  if (is_solved && run.scenario.job.engine.max_supersteps) return {.is_exercised = false};
  const JudgedRun::Supersteps& plain = run.supersteps();
  if (!plain.has_ended && !is_solved) return {.is_exercised = false};
  if (!plain.has_ended) return {"The ShardSolver ends, but the program's own steps do not.\n"};
  const Outputs expected = whole.outputs_of(plain.run->program());
  const Tolerance tolerance = tolerance_between_runs(run, expected);
  const std::string account =
      compare_outputs(outputs_of(run.record), expected, tolerance, "in plain supersteps");
  if (account.empty()) return {};
  const auto differs = [&](std::uint64_t order) {
    PlainRun other(whole, {.shuffle = order});
    other.run_supersteps();
    Tolerance finer = tolerance;
    finer.relative /= 16;
    finer.absolute /= 16;
    return !compare_outputs(whole.outputs_of(other.program()), expected, finer, "").empty();
  };
  if (depends_on_rounding(whole, differs)) return {.is_exercised = false};
  return {account +
          (is_solved ? "A ShardSolver must reach what the program's steps reach.\n" : "")};
}

/// Without a tolerance, the data must match bit for bit.
OracleResult compare_with(JudgedRun& run, Scenario other, bool is_exact, std::string_view how) {
  other.job.has_result = !is_exact;
  const RunRecord expected = run_scenario(other);
  if (expected.was_given_up) return {.is_exercised = false};
  if (!expected.failure.empty())
    return {fmt::format("The job fails {}: {}\n", how, expected.failure), expected.symptom};
  if (!is_exact) {
    const Outputs outputs = outputs_of(expected);
    return {compare_outputs(outputs_of(run.record), outputs, tolerance_between_runs(run, outputs),
                            how)};
  }
  const std::optional<Datum> differing = first_unlike_bits(expected.data, run.record.data);
  if (!differing) return {};
  return {fmt::format("The run leaves other bits than {}, in {}.\n{}", how,
                      datum_in_words(*differing),
                      run.whole().show_both(*differing, expected.data, run.record.data))};
}

/// A program of steps has no plainer form, so it is compared with itself.
OracleResult compare_steps(JudgedRun& run) {
  Scenario other = calmed(run.scenario);
  other.cluster.threads = other.cluster.threads == 1 ? 3 : 1;
  OracleResult threads = compare_with(run, other, true, "on other threads");
  if (!threads.account.empty() || !other.plan().options.agreement || other.cluster.workers == 1)
    return threads;
  other.cluster.workers = 1;
  return compare_with(run, std::move(other), false, "on one worker");
}

}  // namespace

OracleResult judge_by_other_runs(JudgedRun& run) {
  const Scenario& scenario = run.scenario;
  const EngineOptions& engine = scenario.job.engine;
  if (run.is_sync()) {
    const bool has_trouble = !scenario.job.faults.empty() || scenario.job.snapshots.every;
    // A cached sum carries its own rounding, and a recovery takes it afresh.
    if (has_trouble && !engine.delta_cache) {
      OracleResult calm = compare_with(run, calmed(scenario), true, "without snapshots and faults");
      if (!calm.account.empty()) return calm;
    }
    return scenario.program().make_stepper ? compare_steps(run) : compare_with_supersteps(run);
  }
  const bool is_exact = engine.type.has_color_steps() && scenario.is_serializable();
  if (!is_exact && !scenario.plan().options.agreement) return {.is_exercised = false};
  Scenario alone = calmed(scenario);
  alone.cluster.workers = alone.cluster.threads = 1;
  alone.job.engine.thresholds = {};
  return compare_with(run, std::move(alone), is_exact, "on one worker");
}

OracleResult judge_count_of_updates(JudgedRun& run) {
  const EngineOptions& options = run.scenario.job.engine;
  const EngineResult& engine = run.record.report.engine;
  OracleResult ended{.is_exercised = engine.updates > 0};
  const WholeProgram& whole = run.whole();
  // Solvers and steps have no tasks, a ShardGather may get further on one shard than on several,
  // and a cached sum of reals has rounding of its own.
  const detail::AnyProgram& program = whole.program();
  if (program.make_stepper || (program.make_solver && options.type.runs_solvers) ||
      (program.gas && program.gas->gathers_by_shard && run.scenario.cluster.workers > 1) ||
      (options.delta_cache && adds_reals(program.plain)))
    return ended;
  const PlainRun& plain = *run.supersteps().run;
  if (engine.updates == plain.updates() && engine.supersteps == plain.supersteps()) return ended;
  const std::uint64_t hash = hash_of_steps(whole, {});
  if (depends_on_rounding(whole, [&](auto order) { return hash_of_steps(whole, order) != hash; }))
    return ended;
  return {fmt::format(
      "The engine ran other tasks than plain supersteps do.\n  expected {} updates in {} "
      "supersteps\n  found    {} updates in {} supersteps\n",
      plain.updates(), plain.supersteps(), engine.updates, engine.supersteps)};
}

}  // namespace weft
