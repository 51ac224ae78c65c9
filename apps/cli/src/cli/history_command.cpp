#include "cli/history_command.hpp"

#include <fmt/core.h>

#include <cstdio>
#include <nlohmann/json.hpp>
#include <ranges>

#include "cli/commands.hpp"
#include "cli/history_verdict.hpp"
#include "cli/outputs.hpp"
#include "cli/side_file.hpp"
#include "cli/stats.hpp"
#include "operate/log.hpp"
#include "weft/net/host_storage.hpp"

namespace weft {
namespace {

std::string names_of_history_properties() {
  return join(sim::level_names.names) + ", " + property_names.name(Property::staleness);
}

std::vector<Property> properties_of_history(const Settings& settings) {
  std::vector<Property> properties = settings.properties;
  if (settings.history_staleness) properties.push_back(Property::staleness);
  if (properties.empty()) properties.push_back(Property::serializable);
  if (!settings.history_staleness && std::ranges::count(properties, Property::staleness) > 0)
    throw InputError("--property staleness needs a bound; add --staleness S");
  return properties;
}

sim::HistoryFile read_history_file(const std::string& path) {
  try {
    net::HostStorage host;
    if (host.status(path).kind != FileKind::file) throw IoError(path + ": no such file");
    return sim::parse_history(text_of(host.map(path)->bytes()), path);
  } catch (const IoError& error) {
    rethrow_as_bad_input(error);
  }
}

std::string history_stats(const sim::HistoryFile& file, const sim::Assessment& assessment,
                          bool is_violated, double host_seconds) {
  using nlohmann::ordered_json;
  ordered_json stats = ordered_json::parse(check_stats(
      {.updates_checked = file.history.updates.size(), .violations = is_violated ? 1U : 0U},
      host_seconds));
  const auto sorted_names = [](const auto& anomalies) {
    std::vector<std::string> names(std::ranges::size(anomalies));
    std::ranges::transform(anomalies, names.begin(),
                           [](sim::Anomaly anomaly) { return sim::anomaly_names.name(anomaly); });
    std::ranges::sort(names);
    return names;
  };
  stats["updates_left_out"] = file.left_out;
  stats["anomalies"] = sorted_names(std::views::keys(assessment.anomalies));
  stats["anomalies_unsettled"] = sorted_names(assessment.unsettled);
  for (const sim::Level level : sim::levels) {
    const std::optional<bool> keeps = assessment.keeps(level);
    stats["levels"][sim::level_names.name(level)] = keeps ? ordered_json(*keeps) : ordered_json();
  }
  const std::optional<sim::Staleness>& stalest = assessment.staleness;
  stats["staleness"] = stalest ? ordered_json(stalest->amount) : ordered_json();
  stats["staleness_unit"] =
      stalest ? ordered_json(sim::staleness_unit_names.name(stalest->unit)) : ordered_json();
  return stats.dump(2) + '\n';
}

}  // namespace

void add_history_options(CLI::App& check, Settings& settings) {
  CLI::Option* const history =
      add_path(check, "--history", "FILE", settings.history,
               "Judge a history, Weft's or Jepsen's, in place of a program");
  const auto take_property = [&](const std::vector<std::string>& names) {
    for (const std::string& name : names) {
      settings.properties.push_back(property_names.parse(name));
      if (is_of_history(settings.properties.back())) continue;
      throw InputError(fmt::format("\"{}\" needs a program; a history is judged for {}", name,
                                   names_of_history_properties()));
    }
  };
  check
      .add_option_function<std::vector<std::string>>(
          "--property", take_property,
          "May be repeated (default serializable):\n" + wrapped(names_of_history_properties()))
      ->type_name("NAME")
      ->allow_extra_args(false)
      ->needs(history);
  add_number<std::uint32_t>(check, "--staleness", settings.history_staleness,
                            "No read may be more rounds, or else versions, behind")
      ->needs(history);
  check.add_flag("--one-clock", settings.has_one_clock, "All workers' times are from one clock")
      ->needs(history);
  add_path(check, "--report", "FILE", settings.report, "Write a page of HTML that draws each cycle")
      ->needs(history);
}

int judge_history_command(const Settings& settings) {
  const std::vector<Property> properties = properties_of_history(settings);
  refuse_overwriting(settings);
  SideFile stats(settings.stats);
  SideFile report(settings.report);
  sim::HistoryFile file = read_history_file(settings.history);
  if (settings.has_one_clock && file.clocks == sim::Clocks::several) file.clocks = sim::Clocks::one;
  sim::Assessment assessment;
  const HistoryVerdict verdict = [&] {
    try {
      assessment = sim::assess(file);
      return HistoryVerdict(file, assessment, properties, settings.history_staleness.value_or(0));
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", settings.history, error.what()));
    }
  }();
  if (assessment.rests_on_open_order) {
    warn(
        "snapshot isolation was judged without an order among the appends that nobody read; a last "
        "read of each key would give one");
  }
  stats.write(history_stats(file, assessment, verdict.is_violated(), stats.seconds_open()));
  if (report) report.write(page_of(verdict.story(settings.history)));
  // Scripts written for release 0.1 expect the answer alone on standard output.
  if (settings.properties.empty() && file.format == sim::HistoryFormat::versions) {
    print_result(settings, verdict.answer());
    std::fputs(verdict.overview().c_str(), stderr);
  } else {
    print_result(settings, verdict.answer() + verdict.overview());
  }
  return verdict.is_violated() ? exit_violated : 0;
}

}  // namespace weft
