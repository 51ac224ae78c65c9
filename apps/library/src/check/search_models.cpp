#include <fmt/core.h>

#include <algorithm>

#include "weft/apps/checking.hpp"

namespace weft {
namespace {

/// Under a model that lets updates race, the program's own word decides if it has one.
void settle_properties(Search& search) {
  const Choice choice = choose_engine(search.plan, search.engine);
  if (choice.serializable || !search.properties.empty()) return;
  const bool says_what_is_right = program_of(search.plan).plain.says_what_is_right();
  if (says_what_is_right) {
    search.observed = Property::serializable;
    return;
  }
  const bool agrees = search.plan.options.agreement.has_value();
  if (agrees) search.observed = Property::serializable;
  search.unpromised = agrees ? Property::result : Property::serializable;
}

std::string cell_for(const Findings& findings, Property property) {
  if (findings.exercised.at(raw(property)) == 0) return "-";
  const std::uint64_t violated = findings.violated.at(raw(property));
  return violated == 0 ? "holds" : fmt::format("{} fail", violated);
}

}  // namespace

std::vector<ModelFindings> search_models(FunctionRef<Search(Consistency)> search_under) {
  std::vector<ModelFindings> models;
  std::string objection;
  for (const Consistency model : {Consistency::vertex, Consistency::edge, Consistency::full}) {
    std::optional<Search> search;
    try {
      settle_properties(search.emplace(search_under(model)));
    } catch (const InputError& error) {
      objection = error.what();
      continue;
    }
    Findings findings = run_search(*search);
    models.push_back({model, std::move(*search), std::move(findings)});
  }
  if (models.empty()) throw InputError(objection);
  for (auto row = models.rbegin(); row != models.rend() && row->findings.violations == 0; ++row)
    row->is_safe = true;
  return models;
}

const ModelFindings& deciding_model(const std::vector<ModelFindings>& models) {
  const auto safe = std::ranges::find_if(models, &ModelFindings::is_safe);
  return safe != models.end() ? *safe : models.back();
}

std::string describe(const std::vector<ModelFindings>& models) {
  std::vector<Property> columns;
  for (std::size_t i = 0; i < property_names.names.size(); ++i) {
    const auto exercises = [i](const ModelFindings& row) {
      return row.findings.exercised.at(i) > 0;
    };
    if (std::ranges::any_of(models, exercises)) columns.push_back(static_cast<Property>(i));
  }
  std::string text = fmt::format("{:8}{:>6}", "model", "runs");
  for (const Property property : columns)
    text += fmt::format("  {:>12}", property_names.name(property));
  text += "  verdict\n";
  for (const ModelFindings& row : models) {
    const Findings& findings = row.findings;
    text += fmt::format("{:8}{:>6}", consistency_names.name(row.model),
                        findings.seeds - findings.refused - findings.too_slow);
    for (const Property property : columns)
      text += fmt::format("  {:>{}}", cell_for(findings, property),
                          std::max<std::size_t>(12, property_names.name(property).size()));
    text += row.is_safe ? "  safe\n" : "  unsafe\n";
  }
  const ModelFindings& deciding = deciding_model(models);
  text += deciding.is_safe ? fmt::format("\nThe weakest safe model is {}, in simulated runs.\n",
                                         consistency_names.name(deciding.model))
                           : "\nNo model is safe.\n";
  const ModelFindings* const unsafe = strongest_unsafe(models);
  if (unsafe == nullptr) return text;
  return text + fmt::format("\nUnder {} consistency:\n{}", consistency_names.name(unsafe->model),
                            describe(unsafe->findings));
}

const ModelFindings* strongest_unsafe(const std::vector<ModelFindings>& models) {
  const ModelFindings* found = nullptr;
  for (const ModelFindings& row : models) found = row.is_safe ? found : &row;
  return found;
}

}  // namespace weft
