#include "check/judge.hpp"

#include <algorithm>

#include "check/oracles/oracles.hpp"

namespace weft {
namespace {

OracleResult ask_oracle(Property property, JudgedRun& run) {
  constexpr PerProperty<OracleResult (*)(JudgedRun&)> oracles{judge_serializable,
                                                              judge_termination,
                                                              judge_result,
                                                              judge_snapshots,
                                                              judge_laws,
                                                              judge_read_committed,
                                                              judge_snapshot_isolation,
                                                              judge_strict_serializable,
                                                              judge_staleness};
  if (run.scenario.on_judging) run.scenario.on_judging(property);
  try {
    return oracles.at(raw(property))(run);
  } catch (const InputError& error) {  // The job has read its input, so this is of the history.
    return {std::string(error.what()) + '\n'};
  } catch (const InvariantError& error) {
    return {std::string(error.what()) + '\n'};
  } catch (...) {  // Outside any fiber, so never a cancellation.
    return {account_of_exception(std::current_exception()) + '\n', Symptom::exception};
  }
}

}  // namespace

std::optional<Violation> Judgment::first_in(const Scenario& scenario) const {
  if (flaws.empty()) return std::nullopt;
  return Violation{flaws[0].property, flaws[0].account, scenario, flaws[0].symptom};
}

Judgment judge_run(const Scenario& scenario, const RunRecord& record) {
  Judgment judgment;
  const auto add = [&](Property property, OracleResult result) {
    judgment.exercised.at(raw(property)) = result.is_exercised || !result.account.empty();
    if (!result.account.empty())
      judgment.flaws.push_back({property, result.symptom, std::move(result.account)});
  };
  if (!record.stored_fault.empty()) {
    add(Property::snapshot, {record.stored_fault});
  } else if (record.failure.empty()) {
    JudgedRun run(scenario, record);
    using enum Property;
    for (const Property property :
         {laws, staleness, read_committed, snapshot_isolation, serializable, strict_serializable,
          result, terminates, snapshot}) {
      if (std::ranges::count(scenario.properties, property) > 0)
        add(property, ask_oracle(property, run));
    }
  } else if (!record.was_given_up && !met_full_disk(scenario, record)) {
    add(Property::terminates, {record.failure + '\n', record.symptom});
  }
  return judgment;
}

}  // namespace weft
