#include "weft/apps/choice.hpp"

#include <fmt/core.h>

#include "job/objections.hpp"

namespace weft {
namespace {

const EngineType& default_engine(const Plan& plan, const EngineRequest& request) {
  if (!plan.options.engine.empty()) return request.catalog.engine(plan.options.engine);
  const detail::AnyProgram& program = program_of(plan);
  return *request.catalog.advised([&](const EngineType& type) {
    if (program.needs_supersteps) return type.has_supersteps();
    if (request.delta_cache && request.is_for_scopes())
      return type.has_queues() && !type.runs_scopes;
    if (!request.scheduler.empty() || request.pipeline) return type.has_pipeline();
    return program.gas && !program.needs_asynchrony && !request.is_for_scopes()
               ? type.has_supersteps()
               : type.has_color_steps();
  });
}

void choose_queue(const Plan& plan, const EngineRequest& request, EngineOptions& options) {
  const std::string& scheduler =
      request.scheduler.empty() ? plan.options.scheduler : request.scheduler;
  if (!scheduler.empty()) options.scheduler = request.catalog.scheduler(scheduler);
  const std::uint32_t usual = options.type.declared.pipeline;
  options.pipeline =
      usual == 0 ? UINT32_MAX : request.pipeline.value_or(plan.options.pipeline.value_or(usual));
  if (options.pipeline == 0) throw InputError("--pipeline must be 1 or more");
}

}  // namespace

const EngineType* EngineRequest::engine() const {
  if (!name.empty()) return &catalog.engine(name);
  if (!staleness) return nullptr;
  return catalog.advised([](const EngineType& type) { return type.declared.bounds_staleness; });
}

bool EngineRequest::is_for_sync() const {
  const EngineType* const type = engine();
  return type != nullptr ? type->has_supersteps() : !is_for_scopes();
}

void ask_for_cut(const std::string& text, Storage& host, EngineRequest& request,
                 LoadOptions& load) {
  const auto methods = std::span(cut_names.names).first(raw(Cut::file));
  const auto cut = static_cast<Cut>(std::ranges::find(methods, text) - methods.begin());
  if (cut == Cut::file && host.status(text).kind == FileKind::missing) {
    throw InputError(fmt::format(
        "--partition must be one of {}, or a file of vertex and part; there is no \"{}\"",
        join(methods), text));
  }
  if (cut == Cut::file) load.parts_file = text;
  request.cut = cut;
  load.cut_is_given = true;
}

EngineType engine_for_asynchronous_snapshots() {
  return *Catalog().advised(
      [](const EngineType& type) { return type.declared.takes_asynchronous_snapshots; });
}

Plan plan_for(const AnyAlgorithm& algorithm, const EngineRequest& request) {
  const auto name = [](const auto& names, const auto& given) {
    return given ? names.name(*given) : "";
  };
  const EngineType* const engine = request.engine();
  return algorithm.plan({engine != nullptr ? engine->name() : "",
                         name(consistency_names, request.consistency), request.scheduler,
                         name(cut_names, request.cut), request.pipeline, request.iterations,
                         request.delta_cache, request.is_for_sync(), request.staleness});
}

Choice choose_engine(const Plan& plan, const EngineRequest& request) {
  if (!(program_of(plan).total_every >= 0))
    throw InputError("the program's `total_every` must be 0 or more");
  const EngineType* const named = request.engine();
  const EngineType& type = named != nullptr ? *named : default_engine(plan, request);
  refuse_unsuited(type, plan, request);
  const detail::AnyProgram& program = program_of(plan);
  Choice choice;
  EngineOptions& options = choice.options;
  options.type = type.is_on_disk ? settled_on_disk(type, program) : type;
  options.consistency = request.consistency.value_or(usual_consistency(type, program));
  options.staleness = request.staleness.value_or(0);
  choose_queue(plan, request, options);
  options.max_supersteps = plan.options.max_supersteps;
  if (!options.max_supersteps && !plan.options.counts_iterations)
    options.max_supersteps = request.iterations;
  options.record_history = request.history;
  options.delta_cache = request.delta_cache;
  options.thresholds = draw_thresholds(request.thresholds.value_or(0));
  if (type.is_on_disk) {
    DiskOptions& disk = choice.disk.emplace();
    disk.memory_bytes = request.memory_bytes.value_or(disk.memory_bytes);
    disk.inbox = request.inbox;
  }
  choice.cut = request.cut.value_or(type.needs_edge_cut() || choice.disk ? Cut::hash : Cut::grid);
  choice.serializable = promises_serial_order(options, program);
  const Consistency safe = safe_consistency(program.scope);
  if (type.declared.takes_consistency && options.consistency < safe) {
    choice.warning = fmt::format(
        "this program needs {} consistency; under {}, updates race and may read stale data",
        consistency_names.name(safe), consistency_names.name(options.consistency));
  }
  return choice;
}

}  // namespace weft
