#include "weft/apps/job.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "weft/core/collectives.hpp"

namespace weft {
namespace {

constexpr std::size_t top_count = 10;

DegreeFacts add_degrees(const DegreeFacts& a, const DegreeFacts& b) {
  return {std::max(a.most_in, b.most_in), std::max(a.most_out, b.most_out),
          a.without_in + b.without_in, a.without_out + b.without_out, a.isolated + b.isolated};
}

DegreeFacts survey_degrees(Messenger& messenger, const LocalGraph& graph) {
  DegreeFacts facts;
  messenger.executor().run(graph.master_count, [&] {
    for (std::uint32_t v = 0; v < graph.master_count; ++v) {
      const std::uint64_t in = graph.in_degrees[v];
      const std::uint64_t out = graph.out_degrees[v];
      facts = add_degrees(
          facts, {in, out, in == 0 ? 1U : 0U, out == 0 ? 1U : 0U, in + out == 0 ? 1U : 0U});
    }
  });
  return all_reduce(messenger, facts, add_degrees);
}

}  // namespace

LoadOptions load_options_of(const Job& job) {
  LoadOptions load = job.load;
  load.input.weights = job.bound && job.bound->program.reads_weights;
  if (job.bound && job.bound->ignores_direction) load.directed = false;
  return load;
}

detail::AnyProgram program_for(Messenger& messenger, const Shard& shard, const Bound& bound,
                               const std::vector<NamedVertex>& vertices) {
  std::vector<std::uint64_t> ids;
  for (const auto& [flag, id] : vertices) {
    const std::optional<GlobalId> found = find_vertex(messenger, shard, id);
    if (!found) throw InputError(fmt::format("{}: the graph has no vertex \"{}\"", flag, id));
    ids.push_back(raw(*found));
  }
  return ids.empty() ? bound.program : bound.with_vertices(ids);
}

void detail::set_vertex_options(const std::vector<Option>& options,
                                std::span<const std::uint64_t> ids) {
  for (const Option& option : options) {
    VertexOption* const* vertex = std::get_if<VertexOption*>(&option.field);
    if (vertex == nullptr || ids.empty()) continue;
    (*vertex)->id_ = ids.front();
    ids = ids.subspan(1);
  }
}

JobReport run_job(Runtime& runtime, const Job& job) {
  Messenger messenger(runtime);
  const bool is_first = messenger.self() == WorkerId{0};
  const bool reports = is_first && job.on_progress;
  // Opened first, so that a bad path is refused before any work is spent.
  const auto open = [&](const std::string& path) {
    return is_first && !path.empty() ? open_output(runtime.storage, path) : nullptr;
  };
  const auto file = open(job.output);
  const auto history_file = open(job.history);

  const Duration start = runtime.clock.now();
  LoadOptions load = load_options_of(job);
  if (reports) {
    load.input.on_read = [&](double share) {
      job.on_progress(share < 1 ? fmt::format("reading, {:.0f}%", 100 * share)
                                : "building the graph");
    };
  }
  const Shard shard = load_shard(messenger, load);
  JobReport report{shard.input, shard.facts};
  if (!job.bound) {
    report.degrees = survey_degrees(messenger, shard.graph);
    report.load_seconds = to_seconds(runtime.clock.now() - start);
    return report;
  }
  EngineOptions options = job.engine;
  if (reports) options.on_progress = job.on_progress;
  const auto engine = make_engine(messenger, shard,
                                  program_for(messenger, shard, *job.bound, job.vertices), options);
  barrier(messenger);
  const Duration loaded = runtime.clock.now();
  report.load_seconds = to_seconds(loaded - start);

  const std::uint64_t sent_before = messenger.bytes_sent();
  EngineResult own = engine->run();
  using Counts = std::pair<EngineResult, std::uint64_t>;
  std::tie(report.engine, report.bytes_sent) =
      all_reduce(messenger, Counts(std::move(own), messenger.bytes_sent() - sent_before),
                 [](Counts sum, const Counts& more) {
                   sum.first += more.first;
                   sum.second += more.second;
                   return sum;
                 });
  report.compute_seconds = to_seconds(runtime.clock.now() - loaded);
  if (job.bound->summarize) {
    for (const auto& entry : job.bound->summarize(report.engine.total))
      report.result.emplace_back(entry);
  }
  if (job.inspect) job.inspect(messenger.self(), shard, *engine);

  if (reports) job.on_progress(job.output == "-" ? "" : "writing");  // It may share the screen.
  if (!job.history.empty()) {
    const History history = gather_history(messenger, engine->history);
    if (history_file) write_history(history, *history_file);
  }
  const auto cell_of = [&](LocalId master) { return engine->kernel().cell(master); };
  if (job.output.empty()) {
    report.top = top_rows(messenger, shard, cell_of, top_count);
  } else {
    write_table(messenger, shard, job.bound->program.column, cell_of, job.format, file.get());
  }
  if (history_file) history_file->commit();
  if (file) file->commit();
  return report;
}

std::unique_ptr<Replacement> open_output(Storage& storage, const std::string& path) {
  try {
    return storage.replace(path);
  } catch (const IoError& error) {
    throw InputError(error.what());
  }
}

}  // namespace weft
