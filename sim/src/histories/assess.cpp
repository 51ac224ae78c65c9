#include "weft/sim/history_file.hpp"

namespace weft::sim {

Assessment assess(const HistoryFile& file) {
  const History& history = file.history;
  const bool clock_is_shared = file.clocks == Clocks::one;
  const Survey found = survey(history, clock_is_shared, file.open_data);
  Assessment assessment;
  assessment.anomalies = file.bad_reads;
  for (const auto& [anomaly, cycle] : found.cycles)
    assessment.anomalies[anomaly] = witness_of(history, cycle, *file.wording);
  for (std::size_t level = 0; level < levels.size(); ++level) {
    if (!file.bad_reads.empty()) {
      assessment.violations.at(level) = file.bad_reads.begin()->second;
    } else if (const Cycle& cycle = found.violations.at(level); !cycle.empty()) {
      assessment.violations.at(level) = witness_of(history, cycle, *file.wording);
    }
  }
  assessment.knows_strictness = clock_is_shared || assessment.violations.back().has_value();
  assessment.unsettled = found.unsettled;
  assessment.rests_on_open_order = found.rests_on_open_order && file.bad_reads.empty();
  assessment.staleness = greatest_staleness(history, clock_is_shared);
  if (assessment.staleness && assessment.staleness->amount > 0)
    assessment.stalest_read = witness_of(history, *assessment.staleness, *file.wording);
  return assessment;
}

}  // namespace weft::sim
