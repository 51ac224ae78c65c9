#include "check/findings.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace weft {

std::optional<Flaw> add_trial(Findings& findings, const TrialResult& result,
                              std::optional<Property> observed) {
  ++findings.seeds;
  findings.refused += result.excuse == Excuse::refused ? 1 : 0;
  findings.too_slow += result.excuse == Excuse::too_slow ? 1 : 0;
  if (result.excuse != Excuse::none) return std::nullopt;
  findings.counts += result.engine;
  findings.updates_checked = findings.counts.updates;
  findings.faults += result.faults;
  findings.faults_struck += result.faults_struck;
  findings.snapshots += result.snapshots;
  findings.recoveries += result.recoveries;
  findings.restores += result.is_restored ? 1 : 0;
  for (std::size_t i = 0; i < findings.exercised.size(); ++i)
    findings.exercised.at(i) += result.judgment.exercised.at(i) ? 1 : 0;
  std::optional<Flaw> first;
  for (const Flaw& flaw : result.judgment.flaws) {
    ++findings.violated.at(raw(flaw.property));
    if (!first && flaw.property != observed) first = flaw;
  }
  if (first && findings.violations++ == 0) findings.runs_to_first_violation = findings.seeds;
  return first;
}

std::string why_not_exercised(Property property) {
  constexpr PerProperty<const char*> reasons{
      "no run had two updates", "no update ran",
      "there was nothing to judge a result by, or it depends on rounding", "no snapshot was taken",
      "no values met in `sum`, `merge` or `combine`"};
  return fmt::format("\"{}\" was not checked: {}", property_names.name(property),
                     reasons.at(raw(is_of_history(property) ? Property::serializable : property)));
}

std::vector<std::string> warnings_on(const Search& search, const Findings& findings) {
  std::vector<std::string> warnings;
  // Runs that fail exercise little, and a violation is news enough.
  if (findings.violations > 0) return warnings;
  const bool wants_calm =
      search.fixed ? !search.fixed->job.snapshots.every
                   : search.faults && search.faults->empty() && search.properties.empty();
  for (const Property property : findings.properties) {
    if (property == Property::snapshot && wants_calm) continue;
    if (findings.exercised.at(raw(property)) == 0) warnings.push_back(why_not_exercised(property));
  }
  const auto is_telling = [](Property one) {
    return one == Property::serializable || one == Property::result;
  };
  if (search.properties.empty() && !search.fixed &&
      std::ranges::none_of(findings.properties, is_telling)) {
    warnings.emplace_back(
        "updates race here, and the result was not judged; ask for --property result, or give the "
        "program a `holds`, `check_end` or `reference`");
  }
  const bool has_given_faults = search.fixed || search.faults;
  if (findings.faults > 0 && findings.faults_struck == 0 && has_given_faults)
    warnings.emplace_back("no fault struck in any run; time it within the job, or use update=N");
  if (findings.too_slow > 0) {
    warnings.push_back(
        fmt::format("{} of the runs, on large graphs, took too long and were not judged; "
                    "--max-vertices leaves such graphs out",
                    findings.too_slow));
  }
  if (findings.refused > 0) {
    warnings.push_back(
        fmt::format("the program refused the graphs of {} of the runs; `check_limits` or "
                    "`draw_graph` keeps to those that it takes",
                    findings.refused));
  }
  return warnings;
}

std::string describe(const Findings& findings) {
  std::vector<std::string> names;
  for (const Property property : findings.properties) {
    if (findings.exercised.at(raw(property)) > 0) names.push_back(property_names.name(property));
  }
  std::string text = fmt::format(
      "Checked {} simulated runs, {} updates, {} faults, for: {}. Violations: {}.\n",
      findings.seeds - findings.refused - findings.too_slow, findings.updates_checked,
      findings.faults_struck, names.empty() ? "nothing" : join(names), findings.violations);
  const std::optional<Coverage>& coverage = findings.coverage;
  if (coverage) {
    text += fmt::format("The search of their orders is {}. Fixed in all: {}.\n",
                        coverage->is_complete ? "complete" : "not complete", coverage->setting);
  }
  const std::optional<Violation>& first = findings.first;
  if (!first) return text;
  text += fmt::format("\n{} {} violates \"{}\" ({}).\n", coverage ? "Schedule" : "Seed",
                      coverage ? findings.runs_to_first_violation : first->scenario.cluster.seed,
                      property_names.name(first->property), first->scenario.describe());
  if (findings.shrunk)
    text += fmt::format("Shrunk to: {}.\n", findings.shrunk->scenario.describe());
  text += findings.account;
  if (findings.was_cut_short) text += "The search stopped at its first run that does not end.\n";
  return text;
}

}  // namespace weft
