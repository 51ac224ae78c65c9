#include "check/oracles/oracles.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace weft {
namespace {

// Off the sync engine, the run that shows the laws its values has so many updates a vertex.
constexpr std::uint64_t turns_for_laws = 8;

}  // namespace

const WholeProgram& JudgedRun::whole() {
  if (!whole_) whole_.emplace(scenario);
  return *whole_;
}

const sim::Verdict& JudgedRun::verdict() {
  if (!verdict_) verdict_ = sim::judge(record.history);
  return *verdict_;
}

const JudgedRun::Supersteps& JudgedRun::supersteps() {
  if (supersteps_.run) return supersteps_;
  Supersteps made;
  if (std::ranges::count(scenario.properties, Property::laws) > 0)
    made.laws = std::make_unique<Laws>(whole());
  made.run = std::make_unique<PlainRun>(whole(), PlainRun::Options{made.laws.get()});
  made.has_ended = made.run->run_supersteps();
  return supersteps_ = std::move(made);
}

OracleResult judge_serializable(JudgedRun& run) {
  const History& history = run.record.history;
  const sim::Verdict& verdict = run.verdict();
  if (!verdict.cycle.empty()) return {sim::describe_cycle(history, verdict.cycle)};
  if (verdict.overlap && run.scenario.job.engine.type.declared.is_exclusive) {
    return {"Two conflicting updates ran at the same time:\n" +
            sim::describe(history, {&*verdict.overlap, 1})};
  }
  const std::string differing =
      first_unlike_serial(run.whole(), history, verdict.order, run.record.data);
  if (differing.empty()) return {.is_exercised = history.updates.size() > 1};
  return {fmt::format(
      "The same updates, run one at a time, leave other data in {}A program must depend only on "
      "its scope.\n",
      differing)};
}

OracleResult judge_termination(JudgedRun& run) {
  if (run.is_sync()) return judge_count_of_updates(run);
  const EngineResult& engine = run.record.report.engine;
  if (run.scenario.program().scope.has_phases) {
    std::string account = judge_phase_changes(run.whole(), run.record.history,
                                              !run.scenario.job.engine.max_supersteps);
    if (!account.empty()) return {std::move(account)};
  }
  const std::vector<Wake> lost = run.scenario.job.engine.max_supersteps || engine.ended_by_total
                                     ? std::vector<Wake>()
                                     : sim::find_unserved(run.record.history);
  if (lost.empty()) return {.is_exercised = engine.updates > 0};
  return {fmt::format("Vertex {} was scheduled at {:.6f} ms and did not run after that.\n",
                      raw(lost[0].vertex), static_cast<double>(lost[0].at_ns) / 1e6)};
}

OracleResult judge_result(JudgedRun& run) {
  OracleResult own = judge_by_program(run);
  if (!own.account.empty()) return own;
  OracleResult compared = judge_by_other_runs(run);
  compared.is_exercised |= own.is_exercised;
  return compared;
}

OracleResult judge_laws(JudgedRun& run) {
  const auto result_of = [](const Laws& laws) {
    return OracleResult{.account = laws.account(), .is_exercised = laws.tested() > 0};
  };
  if (run.is_sync()) return result_of(*run.supersteps().laws);
  const WholeProgram& whole = run.whole();
  Laws laws(whole);
  const auto test_total_over = [&](const GraphData& data) {
    const std::unique_ptr<detail::PlainProgram> plain = whole.make(data);
    plain->take_total(whole.graph().locals, laws.terms());
    laws.test_total(*plain);
  };
  if (whole.program().has_total) test_total_over(run.record.data);
  if (whole.program().gas) {
    PlainRun(whole, {&laws}).run_in_turn(turns_for_laws * whole.graph().size());
  } else if (whole.program().has_total) {
    test_total_over(SerialInterpreter(whole.shard().graph, whole.program()).data());
  }
  return result_of(laws);
}

}  // namespace weft
