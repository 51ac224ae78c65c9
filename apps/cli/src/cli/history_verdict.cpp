#include "cli/history_verdict.hpp"

#include <fmt/core.h>

#include "cli/summary.hpp"
#include "weft/core/join.hpp"

namespace weft {

HistoryVerdict::HistoryVerdict(const sim::HistoryFile& file, const sim::Assessment& assessment,
                               const std::vector<Property>& properties,
                               std::uint32_t staleness_bound)
    : file_(file), assessment_(assessment) {
  for (const sim::Level level : sim::levels) {
    if (std::ranges::count(properties, property_names.parse(sim::level_names.name(level))) > 0)
      judge_level(level);
  }
  if (std::ranges::count(properties, Property::staleness) > 0) judge_staleness(staleness_bound);
}

void HistoryVerdict::judge_level(sim::Level level) {
  static constexpr std::array<std::string_view, sim::levels.size()> claims{
      "keep read committed", "keep snapshot isolation", "are serializable",
      "are strictly serializable"};
  const std::string_view noun = file_.wording->noun();
  if (!assessment_.keeps(level).has_value())
    throw InputError("strict serializability needs one clock, but " + clock_advice());
  const std::optional<sim::Witness>& violation = assessment_.violations.at(raw(level));
  if (!violation) {
    answer_ += fmt::format("The {} {}s {}.\n", grouped(file_.history.updates.size()), noun,
                           claims.at(raw(level)));
    return;
  }
  violated_.push_back(sim::level_names.name(level));
  if (is_shown(*violation)) return;
  answer_ += sim::describe(*violation, level, noun);
  shown_.push_back(*violation);
}

void HistoryVerdict::judge_staleness(std::uint32_t bound) {
  const std::optional<sim::Staleness>& stalest = assessment_.staleness;
  if (!stalest) throw InputError("staleness needs rounds or one clock, but " + clock_advice());
  if (stalest->amount <= bound) {
    answer_ +=
        fmt::format("No read is more than {} stale.\n", sim::amount_in_words(bound, stalest->unit));
    return;
  }
  violated_.push_back(property_names.name(Property::staleness));
  answer_ += sim::describe(assessment_.stalest_read, *stalest, bound);
  shown_.push_back(assessment_.stalest_read);
}

std::string HistoryVerdict::clock_advice() const {
  if (file_.clocks == sim::Clocks::several) {
    return "the times are from several workers; if those share a clock, as simulated ones do, add "
           "--one-clock";
  }
  return file_.format == sim::HistoryFormat::list_append
             ? "some transaction has no :invoke, so it is unknown when that began"
             : R"(some update lacks "start_ns" and "end_ns", or ends before it starts)";
}

bool HistoryVerdict::is_shown(const sim::Witness& witness) const {
  return std::ranges::count(shown_, witness) > 0;
}

std::vector<std::pair<std::string, std::string>> HistoryVerdict::facts() const {
  std::vector<std::pair<std::string, std::string>> rows;
  for (const sim::Level level : sim::levels) {
    const std::optional<bool> keeps = assessment_.keeps(level);
    rows.emplace_back(sim::level_names.name(level), !keeps   ? "unknown without one clock"
                                                    : *keeps ? "kept"
                                                             : "violated");
  }
  const std::optional<sim::Staleness>& stalest = assessment_.staleness;
  rows.emplace_back("greatest staleness", stalest
                                              ? sim::amount_in_words(stalest->amount, stalest->unit)
                                              : "unknown without rounds or one clock");
  return rows;
}

std::vector<std::string> HistoryVerdict::notes() const {
  std::vector<std::string> sentences;
  if (file_.left_out > 0) {
    sentences.push_back(fmt::format("Left out as {}: {}.",
                                    file_.format == sim::HistoryFormat::list_append
                                        ? "failed, or in doubt and never read"
                                        : "aborted",
                                    counted(file_.left_out, file_.wording->noun())));
  }
  for (const sim::Anomaly anomaly : assessment_.unsettled) {
    sentences.push_back(
        fmt::format("The search for {} ended at its bound, so there may be one. No level depends "
                    "on that.",
                    sim::anomaly_names.name(anomaly)));
  }
  if (assessment_.rests_on_open_order) {
    sentences.emplace_back(
        "Snapshot isolation is judged without an order among appends that nobody read. A last read "
        "of each key would give one.");
  }
  return sentences;
}

std::vector<HistoryStory::Exhibit> HistoryVerdict::exhibits() const {
  std::vector<HistoryStory::Exhibit> all;
  for (const auto& [anomaly, witness] : assessment_.anomalies) {
    // A cycle that the answer shows stands for its kind.
    const auto shown = std::ranges::find(shown_, std::optional(anomaly), &sim::Witness::anomaly);
    all.push_back({sim::anomaly_names.name(anomaly), std::string(sim::meaning_of(anomaly)),
                   shown != shown_.end() ? *shown : witness});
  }
  if (const auto& strict = assessment_.violations.back(); strict && !strict->anomaly)
    all.push_back({"Real time", "a cycle that only strict serializability forbids", *strict});
  if (!assessment_.stalest_read.steps.empty())
    all.push_back({"Staleness", "the read that missed the most", assessment_.stalest_read});
  return all;
}

std::string HistoryVerdict::overview() const {
  std::string text = "\n";
  for (const auto& [label, fact] : facts()) text += fmt::format("{:21}{}\n", label, fact);
  for (const std::string& note : notes()) text += note + '\n';
  for (const auto& [name, meaning, witness] : exhibits()) {
    text += fmt::format("\n{}, {}{}", name, meaning,
                        is_shown(witness) ? ", is shown above.\n" : ":\n" + sim::describe(witness));
  }
  return text;
}

HistoryStory HistoryVerdict::story(const std::string& path) const {
  return {path,          is_violated() ? "The history violates " + join(violated_) + '.' : answer_,
          is_violated(), facts(),
          notes(),       exhibits()};
}

}  // namespace weft
