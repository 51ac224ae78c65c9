// Judges the changes of phase in a history. A program with `next_phase` has one total for each
// phase, so the totals that an update had seen tell its phase. Phases count from 1 here.
#include <fmt/core.h>

#include <algorithm>

#include "check/oracles/oracles.hpp"

namespace weft {
namespace {

struct TimeSpan {
  std::int64_t start_ns = INT64_MAX;
  std::int64_t end_ns = INT64_MIN;

  void cover(const UpdateRecord& update) {
    start_ns = std::min(start_ns, update.start_ns);
    end_ns = std::max(end_ns, update.end_ns);
  }
};

struct RecordedPhase {
  /// The vertices on which `next_phase` began it.
  std::vector<std::uint64_t> called;
  TimeSpan change;
  TimeSpan work;
  Array<UpdateRecord> updates;
  Array<Wake> wakes;
};

std::vector<RecordedPhase> phases_in(const History& history) {
  std::vector<RecordedPhase> phases(1);
  for (const UpdateRecord& update : history.updates) {
    if (phases.size() < update.totals_seen) phases.resize(update.totals_seen);
    RecordedPhase& phase = phases.at(update.totals_seen - 1);
    if (is_phase_call(update)) {
      phase.called.push_back(raw(update.vertex));
      phase.change.cover(update);
    } else {
      phase.updates.push_back(update);
      phase.work.cover(update);
    }
  }
  for (RecordedPhase& phase : phases) std::ranges::sort(phase.called);
  return phases;
}

std::string judge_change(const WholeProgram& whole, const std::vector<RecordedPhase>& phases,
                         std::size_t index) {
  const RecordedPhase& before = phases[index - 1];
  const RecordedPhase& phase = phases[index];
  if (phase.called != whole.graph().ids) {
    return fmt::format(
        "Phase {} did not begin with one call of `next_phase` on each vertex: there were {} calls "
        "for {} vertices.\n",
        index + 1, phase.called.size(), whole.graph().size());
  }
  if (index > 1 && before.updates.empty())
    return fmt::format("Phase {} began, though phase {} had no update.\n", index + 1, index);
  if (phase.change.start_ns < before.work.end_ns)
    return fmt::format("Phase {} began while an update of phase {} ran.\n", index + 1, index);
  if (phase.work.start_ns < phase.change.end_ns)
    return fmt::format("Phase {} had an update before its last call of `next_phase`.\n", index + 1);
  return "";
}

/// The changes must be in order of time. What is left of the last phase is for other oracles.
std::string judge_tasks_left(const History& history, std::vector<RecordedPhase>& phases) {
  for (const Wake& wake : history.wakes) {
    const auto next = std::ranges::partition_point(
        phases.begin() + 1, phases.end(),
        [&](const RecordedPhase& phase) { return phase.change.start_ns <= wake.at_ns; });
    (next - 1)->wakes.push_back(wake);
  }
  for (std::size_t i = 0; i + 1 < phases.size(); ++i) {
    History own;
    own.updates = phases[i].updates;
    own.wakes = std::move(phases[i].wakes);
    // A wake at the very instant of a change may be of the phase before it.
    if (i > 0)
      own.updates.insert(own.updates.end(), phases[i - 1].updates.begin(),
                         phases[i - 1].updates.end());
    if (const std::vector<Wake> left = sim::find_unserved(own); !left.empty()) {
      return fmt::format("Phase {} began while vertex {} had a task of phase {}.\n", i + 2,
                         raw(left[0].vertex), i + 1);
    }
  }
  return "";
}

}  // namespace

std::string judge_phase_changes(const WholeProgram& whole, const History& history, bool has_ended) {
  std::vector<RecordedPhase> phases = phases_in(history);
  if (!phases.front().called.empty()) return "Phase 1 had a call of `next_phase`.\n";
  for (std::size_t i = 1; i < phases.size(); ++i) {
    std::string account = judge_change(whole, phases, i);
    if (!account.empty()) return account;
  }
  if (has_ended && (phases.size() == 1 || !phases.back().updates.empty()))
    return fmt::format("Phase {} ended the job with no call of `next_phase`.\n", phases.size());
  return judge_tasks_left(history, phases);
}

}  // namespace weft
