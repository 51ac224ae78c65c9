#include "weft/apps/checking.hpp"
#include "weft/check_options.hpp"
#include "weft/net/launch.hpp"

namespace weft {

CheckResult detail::check_algorithm(const AnyAlgorithm& algorithm, const CheckOptions& options) {
  if (options.seeds == 0) throw InputError("a check needs at least one seed");
  const Catalog catalog(options.extensions);
  const auto search_under = [&](std::optional<Consistency> model) {
    const EngineRequest request{.name = options.engine,
                                .consistency = model,
                                .scheduler = options.scheduler,
                                .staleness = options.staleness,
                                .catalog = catalog};
    Search search = search_for(algorithm, request);
    for (const std::string& name : options.properties)
      search.properties.push_back(property_names.parse(name));
    search.load.input.paths = options.inputs;
    search.first_seed = options.first_seed;
    search.seeds = options.seeds;
    search.limits = options.limits;
    search.in_process = options.in_process;
    search.threads = net::available_cores();
    return search;
  };
  if (options.consistency == every_model) {
    const std::vector<ModelFindings> models = search_models(search_under);
    const Findings& findings = deciding_model(models).findings;
    return {findings.violations, findings.updates_checked, describe(models), findings.warnings};
  }
  std::optional<Consistency> model;
  if (!options.consistency.empty()) model = consistency_names.parse(options.consistency);
  const Findings findings = run_search(search_under(model));
  return {findings.violations, findings.updates_checked, describe(findings), findings.warnings};
}

}  // namespace weft
