#include "weft/apps/job.hpp"
#include "weft/io/input_warnings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "job/program_run.hpp"
#include "job/several_programs.hpp"
#include "report/tracer.hpp"
#include "weft/apps/choice.hpp"
#include "weft/core/collectives.hpp"
#include "weft/core/faulty_runtime.hpp"
#include "weft/core/heartbeats.hpp"
#include "weft/io/compare_inputs.hpp"

namespace weft {
namespace {

constexpr std::uint32_t most_recoveries_in_a_row = 5;

DegreeFacts add_degrees(const DegreeFacts& a, const DegreeFacts& b) {
  return {std::max(a.most_in, b.most_in), std::max(a.most_out, b.most_out),
          a.without_in + b.without_in, a.without_out + b.without_out, a.isolated + b.isolated};
}

DegreeFacts survey_degrees(Messenger& messenger, const LocalGraph& graph) {
  DegreeFacts facts;
  messenger.executor().run(graph.master_count, [&] {
    for (std::uint32_t v = 0; v < graph.master_count; ++v) {
      const std::uint64_t in = graph.in_degree(v);
      const std::uint64_t out = graph.out_degrees[v];
      facts = add_degrees(
          facts, {in, out, in == 0 ? 1U : 0U, out == 0 ? 1U : 0U, in + out == 0 ? 1U : 0U});
    }
  });
  return all_reduce(messenger, facts, add_degrees);
}

SnapshotOptions snapshot_options_of(const Job& job, Random random) {
  SnapshotOptions options = job.snapshots;
  const auto& [program, own_options, iterations] = job.invocation;
  options.identity = {{"program", program},
                      {"--engine", job.engine.type.name()},
                      {"--consistency", consistency_names.name(job.engine.consistency)},
                      {"--delta-cache", job.engine.delta_cache ? "on" : "off"},
                      {"--iterations", iterations ? std::to_string(*iterations) : "unset"},
                      {"--seed", std::to_string(random.seed())}};
  for (const Invocation::Option& own : own_options) {
    if (options.identity.back().first == own.flag && &own != own_options.data())
      options.identity.back().second += fmt::format(" {} {}", own.flag, own.value);
    else
      options.identity.emplace_back(own.flag, own.value);
  }
  if (job.plan && program_of(*job.plan).make_stepper)
    options.identity.emplace_back(steps_setting, "on");
  // An optional vertex that is left out is not among the options.
  options.identity.emplace_back("count of named vertices",
                                std::to_string(job.plan ? held_by(*job.plan).vertices.size() : 0));
  return options;
}

void refuse_repeated_columns(const detail::AnyProgram& program) {
  if (program.columns.size() == 1 && !program.append_edge_outputs) return;  // Any one name is good.
  std::set<std::string> names{"vertex"};
  if (program.append_edge_outputs) names = {"source", "target"};
  for (const ColumnData& column : program.columns) {
    if (!names.insert(column.name).second)
      throw InputError("the program's result would have two columns named \"" + column.name + '"');
  }
}

/// Collective; blocks.
JobReport describe_graph(Messenger& messenger, const Job& job) {
  const Loaded loaded = load_job(messenger, job, {}, [&](double share) {
    if (job.on_progress) job.on_progress(reading_status(messenger, share));
  });
  JobReport report{loaded.shard().input, loaded.shard().facts,
                   survey_degrees(messenger, loaded.shard().graph)};
  report.input.rows.warnings =
      input_warnings(report.input, report.graph, job.load, WeightUse::kept);
  report.load_seconds = to_seconds(messenger.runtime().supervisor.time());
  return report;
}

/// Collective; blocks. One worker's part of one attempt.
JobReport run_attempt(Messenger& messenger, Lifeline& lifeline, Tracer* tracer, const Job& job) {
  Runtime& runtime = messenger.runtime();
  const bool leads = messenger.self() == WorkerId{0};
  // Opened first, so that a bad path is refused before any work is spent.
  Output output(runtime.storage, job.output, job.format, job.folder_files(), leads);
  if (!job.further.empty()) {
    JobReport report = run_several(messenger, job, output);
    compare_inputs(messenger);
    output.commit();
    return report;
  }
  const std::unique_ptr<Replacement> history_file =
      leads && !job.history.empty() ? open_output(runtime.storage, job.history) : nullptr;
  std::unique_ptr<Snapshots> snapshots;
  if (job.snapshots.is_used())
    snapshots =
        std::make_unique<Snapshots>(messenger, lifeline, snapshot_options_of(job, runtime.random));

  ProgramRun run(messenger, job, {}, snapshots.get(), tracer);
  compare_inputs(messenger);                     // Those that the program has read by itself.
  run.tell(job.output == "-" ? "" : "writing");  // It may share the screen.
  if (output.is_stream() || (history_file && history_file->is_stream()))
    runtime.supervisor.note(Milestone::output_streamed, 0);
  const FinalState state = run.state();
  // The checker cuts jobs short, and half a model has no conclusion.
  if (job.has_result && (!state.loaded.conclude || !job.inspect || !job.engine.max_supersteps))
    write_result(messenger, job, state, output, run.report);
  if (job.on_rows && !state.loaded.conclude)
    job.on_rows(messenger.self(), rows_of(messenger, state, nullptr));
  // After the table, so that whoever watches has had a turn to see the last updates.
  std::vector<History> histories = run.engine().take_histories();
  if (!job.history.empty()) {
    const History history = gather_history(messenger, histories);
    if (history_file) write_history(history, *history_file);
  }
  if (job.inspect)
    job.inspect({runtime, state.loaded.shard(), run.engine(), state.loaded.program},
                std::move(histories));
  if (snapshots) snapshots->check_claim();
  if (history_file) history_file->commit();
  output.commit();
  if (snapshots) snapshots->mark_finished();
  return std::move(run.report);
}

/// The job with engines that tell `faulty` of their updates and fault points, if a fault waits for
/// one.
std::optional<Job> with_fault_hooks(const Job& job, FaultyRuntime& faulty) {
  const bool counts_updates =
      std::ranges::any_of(job.faults, [](const Fault& fault) { return fault.update.has_value(); });
  const bool has_points =
      std::ranges::any_of(job.faults, [](const Fault& fault) { return !fault.point.empty(); });
  if (!counts_updates && !has_points) return std::nullopt;
  const auto hook = [&](EngineOptions& engine) {
    if (counts_updates)
      engine.on_updates = [&faulty](std::uint64_t updates) { faulty.count_updates(updates); };
    if (!has_points) return;
    engine.on_fault_point = [&faulty, names = engine.type.declared.fault_points](
                                std::size_t place) { return faulty.reach_point(names.at(place)); };
  };
  Job hooked = job;
  hook(hooked.engine);
  for (Job& further : hooked.further) hook(further.engine);
  return hooked;
}

}  // namespace

bool Invocation::has_option(std::string_view flag) const {
  return std::ranges::any_of(options, [&](const Option& own) { return own.flag.ends_with(flag); });
}

std::vector<std::string> Job::folder_files() const {
  std::vector<std::string> files = description.tables;
  for (std::string& name : files) name += ".tsv";
  return files;
}

std::string assign_algorithm(Job& job, const AnyAlgorithm& algorithm,
                             const EngineRequest& request) {
  const Choice choice = choose_engine(job.plan.emplace(plan_for(algorithm, request)), request);
  refuse_repeated_columns(program_of(*job.plan));
  job.engine = choice.options;
  job.load.cut = choice.cut;
  job.load.disk = choice.disk;
  job.description = algorithm.description;
  job.invocation = {job.description.name, {}, request.iterations};
  for (const Option& option : std::exchange(job.description.options, {})) {
    const auto texts_of_field = [&]<class Field>(Field* field) -> std::vector<std::string> {
      if constexpr (std::is_same_v<Field, VertexOption>) {
        return field->names();
      } else if constexpr (std::is_same_v<Field, std::optional<VertexOption>>) {
        return field->value_or(VertexOption()).names();
      } else if constexpr (std::is_same_v<Field, bool>) {
        return {*field ? "on" : "off"};
      } else {
        return {fmt::format("{}", *field)};
      }
    };
    const std::vector<std::string> values = std::visit(texts_of_field, option.field);
    if (values.size() > 1 && !option.repeats)
      throw InputError(fmt::format("{} takes one vertex, not {}", option.flag, values.size()));
    for (const std::string& value : values) {
      job.invocation.options.push_back(
          {option.flag, value, std::holds_alternative<bool*>(option.field)});
      if (option.is_file && !value.empty()) job.side_files.push_back(value);
    }
  }
  return choice.warning;
}

RecoveryPolicy recovery_for(const Job& job) {
  return {job.snapshots.is_used() || !job.faults.empty() ? most_recoveries_in_a_row : 0,
          job.on_recovery};
}

std::shared_ptr<const StruckFaults> follow_faults(Job& job) {
  auto struck = std::make_shared<StruckFaults>();
  job.on_fault = [struck, other = job.on_fault](std::uint64_t place) {
    struck->insert(place);
    if (other) other(place);
  };
  return struck;
}

void check_job(const Job& job, std::uint32_t workers) {
  if (job.load.disk && workers > 1)
    throw InputError("the disk engine runs on one worker; leave --workers out, and use --threads");
  if (job.load.disk && !job.load.disk->inbox.empty() && job.load.keep_duplicates && job.plan &&
      !program_of(*job.plan).gas && program_of(*job.plan).scope.has_edge_data)
    throw InputError(
        "an added edge could take the data of its repeat; leave --keep-duplicates out");
  check_faults(job.faults, workers);
  const protocol::Declaration& declared = job.engine.type.declared;
  check_points(job.faults, declared.name, declared.fault_points);
  if (!job.further.empty()) check_several(job);
  if (!job.snapshots.asynchronous || !job.plan) return;
  if (!declared.takes_asynchronous_snapshots) {
    throw InputError(fmt::format("the {} engine has no asynchronous snapshots; use --engine {}",
                                 declared.name, engine_for_asynchronous_snapshots().name()));
  }
  const Consistency safe = safe_consistency(program_of(*job.plan).scope);
  if (declared.takes_consistency && job.engine.consistency < safe) {
    throw InputError(fmt::format("asynchronous snapshots of this program need --consistency {}",
                                 consistency_names.name(safe)));
  }
}

JobReport run_job(Runtime& runtime, const Job& job) {
  Lifeline lifeline(runtime.scheduler);
  std::unique_ptr<FaultyRuntime> faulty;
  if (!job.faults.empty())
    faulty = std::make_unique<FaultyRuntime>(runtime, lifeline, job.faults, job.on_fault);
  const std::optional<Job> hooked = faulty ? with_fault_hooks(job, *faulty) : std::nullopt;
  Runtime& below = faulty ? faulty->runtime() : runtime;
  std::unique_ptr<Heartbeats> heartbeats;
  if (job.failure_timeout)
    heartbeats = std::make_unique<Heartbeats>(below, lifeline, *job.failure_timeout);
  Runtime watched{below.scheduler, heartbeats ? *heartbeats : below.transport,
                  below.clock,     below.executor,
                  below.storage,   below.supervisor,
                  below.random};
  std::unique_ptr<Tracer> tracer;
  if (job.on_activity) tracer = std::make_unique<Tracer>(watched, job.on_activity, job.on_sample);
  Runtime traced = tracer ? tracer->runtime() : watched;

  JobReport report;
  const auto work = [&] {
    Messenger messenger(traced);
    report = job.plan ? run_attempt(messenger, lifeline, tracer.get(), hooked ? *hooked : job)
                      : describe_graph(messenger, job);
    std::vector<std::string>& warnings = report.summary.warnings;
    const std::vector<std::string>& of_input = report.input.rows.warnings;
    warnings.insert(warnings.begin(), of_input.begin(), of_input.end());
    if (heartbeats) {
      barrier(messenger);  // Worker 0 is watched until it has committed the output.
      heartbeats->say_farewell();
    }
    if (faulty) faulty->drain();
  };
  // A large simulation has no stacks to spare for a lifeline that nothing hangs on.
  faulty || heartbeats || job.snapshots.is_used() ? lifeline.run(work) : work();
  return report;
}

}  // namespace weft
