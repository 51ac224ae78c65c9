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

detail::AnyGasProgram with_vertices(Messenger& messenger, const Shard& shard, const Bound& bound,
                                    const std::vector<NamedVertex>& vertices) {
  std::vector<std::uint64_t> ids;
  for (const auto& [flag, id] : vertices) {
    const std::optional<GlobalId> found = find_vertex(messenger, shard, id);
    if (!found) throw InputError(fmt::format("{}: the graph has no vertex \"{}\"", flag, id));
    ids.push_back(raw(*found));
  }
  return ids.empty() ? bound.program : bound.with_vertices(ids);
}

}  // namespace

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
  const auto file =
      is_first && !job.output.empty() ? open_output(runtime.storage, job.output) : nullptr;

  const Duration start = runtime.clock.now();
  LoadOptions load = job.load;
  load.input.weights = job.bound && job.bound->program.reads_weights;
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
  SyncEngine engine(messenger, shard, with_vertices(messenger, shard, *job.bound, job.vertices));
  barrier(messenger);
  const Duration loaded = runtime.clock.now();
  report.load_seconds = to_seconds(loaded - start);

  SyncOptions options{job.bound->max_supersteps, {}};
  if (reports) {
    options.on_superstep = [&](std::uint64_t superstep, std::uint64_t active) {
      job.on_progress(fmt::format("superstep {}, {} vertices active", superstep + 1, active));
    };
  }
  const std::uint64_t sent_before = messenger.bytes_sent();
  report.engine = engine.run(options);
  report.bytes_sent = all_reduce(messenger, messenger.bytes_sent() - sent_before, std::plus());
  report.compute_seconds = to_seconds(runtime.clock.now() - loaded);

  const auto cell_of = [&](LocalId master) { return engine.cell(master); };
  if (job.output.empty()) {
    report.top = top_rows(messenger, shard, cell_of, top_count);
    return report;
  }
  if (reports) job.on_progress(job.output == "-" ? "" : "writing");  // It may share the screen.
  write_table(messenger, shard, job.bound->program.column, cell_of, job.format, file.get());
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
