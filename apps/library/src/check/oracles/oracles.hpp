// An oracle for each property. docs/checking.md says when each fails.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "check/oracles/plain_run.hpp"

namespace weft {

/// What an oracle found.
struct OracleResult {
  /// Of the violation, or empty.
  std::string account{};
  Symptom symptom = Symptom::other;
  /// False if the run had nothing that could have violated the property.
  bool is_exercised = true;
};

/// One run that ended well, and what several oracles need of it. Each part is made once.
class JudgedRun {
 public:
  JudgedRun(const Scenario& of, const RunRecord& left) : scenario(of), record(left) {}

  const Scenario& scenario;
  const RunRecord& record;

  bool is_sync() const { return scenario.job.engine.type.has_supersteps(); }
  const WholeProgram& whole();
  /// On the history.
  const sim::Verdict& verdict();

  /// What came of the program in plain supersteps.
  struct Supersteps {
    std::unique_ptr<Laws> laws;
    std::unique_ptr<PlainRun> run;
    bool has_ended = false;
  };
  const Supersteps& supersteps();

 private:
  std::optional<WholeProgram> whole_;
  std::optional<sim::Verdict> verdict_;
  Supersteps supersteps_;
};

OracleResult judge_serializable(JudgedRun& run);
OracleResult judge_termination(JudgedRun& run);
OracleResult judge_result(JudgedRun& run);
OracleResult judge_snapshots(JudgedRun& run);
OracleResult judge_laws(JudgedRun& run);
OracleResult judge_read_committed(JudgedRun& run);
OracleResult judge_snapshot_isolation(JudgedRun& run);
OracleResult judge_strict_serializable(JudgedRun& run);
OracleResult judge_staleness(JudgedRun& run);

/// The parts of `result`: by the program's own members, and by other runs of it.
OracleResult judge_by_program(JudgedRun& run);
OracleResult judge_by_other_runs(JudgedRun& run);
/// The part of `terminates` for the sync engine.
OracleResult judge_count_of_updates(JudgedRun& run);
/// For update functions with `next_phase`: what is wrong with the history's changes of phase, or
/// nothing. Unless it `has_ended`, it may stop within a phase.
std::string judge_phase_changes(const WholeProgram& whole, const History& history, bool has_ended);

/// Runs the history's updates one at a time, in `order`. If a total or a datum then differs from
/// the history's totals or from `data`, names it, and shows both values in further lines.
std::string first_unlike_serial(const WholeProgram& whole, const History& history,
                                std::vector<std::uint32_t> order, const GraphData& data);
/// The same run, which shows its data at the start and after every `stride` updates, with their
/// count. True ends it.
void visit_serially(const WholeProgram& whole, const History& history,
                    std::vector<std::uint32_t> order, std::size_t stride,
                    FunctionRef<bool(const GraphData&, std::size_t, GlobalId)> visit);

}  // namespace weft
