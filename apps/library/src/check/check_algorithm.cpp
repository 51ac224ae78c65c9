#include "weft/apps/checking.hpp"
#include "weft/check_options.hpp"
#include "weft/net/launch.hpp"

namespace weft {

CheckResult detail::check_algorithm(const AnyAlgorithm& algorithm, const CheckOptions& options) {
  if (options.seeds == 0) throw InputError("a check needs at least one seed");
  const Catalog catalog(options.extensions);
  const auto result_with = [](const Findings& findings, std::string report) {
    return CheckResult{findings.violations, findings.updates_checked, std::move(report),
                       findings.warnings, findings.coverage && findings.coverage->is_complete};
  };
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
    if (!options.search.empty()) search.kind = search_names.parse(options.search);
    search.depth = options.depth;
    search.bounds = options.bounds;
    if (options.workers > 0) search.workers = options.workers;
    return search;
  };
  if (options.consistency == every_model) {
    const std::vector<ModelFindings> models = search_models(search_under);
    return result_with(deciding_model(models).findings, describe(models));
  }
  std::optional<Consistency> model;
  if (!options.consistency.empty()) model = consistency_names.parse(options.consistency);
  const Findings findings = run_search(search_under(model));
  return result_with(findings, describe(findings));
}

}  // namespace weft
