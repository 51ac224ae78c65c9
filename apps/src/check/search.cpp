#include <fmt/core.h>

#include <algorithm>

#include "check/trial.hpp"
#include "weft/net/launch.hpp"
#include "weft/weft.hpp"

namespace weft {
namespace {

// One seed in this many runs twice, to show that it repeats.
constexpr std::uint64_t repeat_interval = 16;

std::vector<Property> properties_of(const Search& search) {
  const Choice choice = choose_engine(search.bound, search.engine);
  const bool is_sync = choice.options.kind == EngineKind::sync;
  const bool can_judge_result = is_sync || search.bound.program.has_invariant;
  if (is_sync && std::ranges::count(search.properties, Property::serializable) > 0) {
    throw InputError("the sync engine has no serial history to check; use --engine chromatic");
  }
  if (!can_judge_result && std::ranges::count(search.properties, Property::result) > 0) {
    throw InputError(
        "the program has no `holds` to judge its result by; use --property serializable");
  }
  if (!search.properties.empty()) return search.properties;
  std::vector<Property> promised;
  if (choice.serializable) promised.push_back(Property::serializable);
  promised.push_back(Property::terminates);
  if (can_judge_result && (is_sync || choice.serializable)) promised.push_back(Property::result);
  return promised;
}

void add(Findings& findings, const Trial& trial) {
  ++findings.seeds;
  findings.counts += trial.counts;
  findings.updates_checked = findings.counts.updates;
  if (!trial.violation) return;
  ++findings.violations;
  if (!findings.first) findings.first = trial.violation;
}

}  // namespace

Findings run_search(const Search& search) {
  Findings findings{properties_of(search)};
  const std::vector<sim::Profile> profiles = profiles_for(search);
  net::launch({1, search.threads}, [&](Runtime& host) {
    const std::uint64_t batch =
        std::uint64_t{search.load.input.paths.empty() ? 32U : 1U} * search.threads;
    while (findings.seeds < search.seeds) {
      std::vector<Trial> trials(std::min(batch, search.seeds - findings.seeds));
      const std::uint64_t first = search.first_seed + findings.seeds;
      host.executor.for_ranges(trials.size(), 1, 1'000'000, [&](std::size_t i, std::size_t) {
        trials[i] = try_scenario(draw_scenario(search, profiles, first + i), findings.properties,
                                 (first + i) % repeat_interval == 0);
      });
      for (const Trial& trial : trials) add(findings, trial);
      if (!search.on_progress) continue;
      search.on_progress(fmt::format("seed {} of {}, {} violations", findings.seeds, search.seeds,
                                     findings.violations));
    }
    return Bytes();
  });
  return findings;
}

std::string describe(const Findings& findings) {
  std::vector<std::string> names;
  names.reserve(findings.properties.size());
  for (const Property property : findings.properties)
    names.push_back(property_names.name(property));
  std::string text =
      fmt::format("Checked {} simulated runs, {} updates, for: {}. Violations: {}.\n",
                  findings.seeds, findings.updates_checked, join(names), findings.violations);
  if (const std::optional<Violation>& first = findings.first) {
    text += fmt::format("\nSeed {} violates \"{}\" ({}).\n{}", first->seed,
                        property_names.name(first->property), first->scenario, first->account);
  }
  return text;
}

CheckResult detail::check_program(const AnyProgram& program, const CheckOptions& options) {
  Search search{{program}};
  if (!options.engine.empty()) search.engine.kind = engine_names.parse(options.engine);
  if (!options.consistency.empty())
    search.engine.consistency = consistency_names.parse(options.consistency);
  for (const std::string& name : options.properties)
    search.properties.push_back(property_names.parse(name));
  if (options.seeds == 0) throw InputError("a check needs at least one seed");
  search.load.input.paths = options.inputs;
  search.first_seed = options.first_seed;
  search.seeds = options.seeds;
  search.threads = net::available_cores();
  const Findings findings = run_search(search);
  return {findings.violations, findings.updates_checked, describe(findings)};
}

}  // namespace weft
