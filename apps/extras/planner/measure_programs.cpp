#include "planner/measure_programs.hpp"

#include "cli/job_settings.hpp"
#include "operate/log.hpp"
#include "planner/measure_hosts.hpp"
#include "weft/core/collectives.hpp"
#include "weft/core/discard.hpp"

namespace weft {
namespace {

enum class Sampled : std::uint8_t { graph, mesh, ratings, corpus };

struct Exercise {
  std::string_view program;
  Sampled input = Sampled::graph;
  /// A program that does much for each edge gets a smaller input, by so many halvings.
  unsigned halvings = 0;
  std::optional<std::uint64_t> iterations{};
  std::string_view engine{};
};

constexpr std::array exercises{Exercise{"pagerank", Sampled::graph, 0, 20},
                               Exercise{"bfs"},
                               Exercise{"sssp"},
                               Exercise{"components"},
                               Exercise{"strong-components"},
                               Exercise{"triangles", Sampled::graph, 1},
                               Exercise{"clustering", Sampled::graph, 1},
                               Exercise{"label-propagation", Sampled::graph, 1, 5},
                               Exercise{"kcore"},
                               Exercise{"diameter"},
                               Exercise{"color", Sampled::graph, 1},
                               Exercise{"color", Sampled::graph, 1, {}, "locking"},
                               Exercise{"color", Sampled::graph, 1, {}, "async-serializable"},
                               Exercise{"pagerank", Sampled::graph, 3, {}, "chromatic"},
                               Exercise{"pagerank", Sampled::graph, 4, {}, "locking"},
                               Exercise{"pagerank", Sampled::graph, 4, {}, "async"},
                               Exercise{"als", Sampled::ratings, 1, 2},
                               Exercise{"sgd", Sampled::ratings, 1, 3},
                               Exercise{"nmf", Sampled::ratings, 2, 2},
                               Exercise{"bptf", Sampled::ratings, 2, 2},
                               Exercise{"svd", Sampled::ratings, 2, 1},
                               Exercise{"lda", Sampled::corpus, 2, 4},
                               Exercise{"coem", Sampled::corpus, 2, 4},
                               Exercise{"bp", Sampled::mesh, 5, 3},
                               Exercise{"gibbs", Sampled::mesh, 9},
                               Exercise{"mplp", Sampled::mesh, 5, 5}};

TableGenerator generator_for(Sampled input, unsigned scale, Random random) {
  const std::uint32_t count = 1U << scale;
  const std::uint64_t rows = std::uint64_t{16} << scale;
  if (input == Sampled::graph) return edge_table(kronecker_graph(scale, 16, random), 99);
  if (input == Sampled::mesh) return edge_table(road_graph(2U << scale / 2, random), 9);
  if (input == Sampled::ratings)
    return ratings_table({count / 4 + 50, count / 16 + 200, rows}, random);
  return corpus_table({count / 8 + 20, count / 4 + 100, rows}, random);
}

/// Blocks. Writes its input to `files`.
Job prepare(const Exercise& exercise, const AnyAlgorithm& algorithm, unsigned scale,
            Runtime& runtime, sim::FileSystem& files) {
  constexpr const char* path = "input";
  const unsigned own_scale = std::max(scale, exercise.halvings + 4) - exercise.halvings;
  const std::unique_ptr<Replacement> file = files.replace(path);
  write_generated(runtime.executor, generator_for(exercise.input, own_scale, runtime.random), '\t',
                  *file);
  file->commit();

  Settings settings;
  settings.load.input = {
      .paths = {path}, .format = Format::tsv, .header = false, .is_inline = true};
  settings.load.directed =
      exercise.program == "strong-components" || exercise.input != Sampled::graph;
  settings.engine = {.name = std::string(exercise.engine), .iterations = exercise.iterations};
  const std::unique_ptr<Mapping> text = files.map(path);
  const std::string_view rows = text_of(text->bytes());
  for (const Option& option : algorithm.description.options) {
    if (const auto* vertex = std::get_if<VertexOption*>(&option.field))
      **vertex = rows.substr(0, rows.find('\t'));
  }
  return job_of(settings, &algorithm);
}

/// Collective; blocks. Nanoseconds a unit since the last call, on the worker that the others wait
/// for.
double read_meter(Messenger& messenger, WorkMeter& meter) {
  using Count = WorkMeter::Count;
  const Count all = all_reduce(messenger, meter.take(), [](Count a, Count b) {
    return Count{std::max(a.busy_ns, b.busy_ns), std::max(a.units, b.units)};
  });
  return std::clamp(all.busy_ns / (all.units + 1), 0.001, 1e6);
}

/// Collective; blocks. The units of loading, and of computing.
std::pair<double, double> meter_job(Messenger& messenger, WorkMeter& meter, const Job& job) {
  trim_heap();  // A job of its own pays for each new page.
  read_meter(messenger, meter);
  Loaded loaded = load_job(messenger, job);
  EngineOptions options = job.engine;
  if (!loaded.conclude) options.consumable = &loaded.shard().graph;
  const std::unique_ptr<Engine> engine =
      make_engine(messenger, loaded.shard(), loaded.program, options);
  const double load_ns = read_meter(messenger, meter);
  engine->run();
  return {load_ns, read_meter(messenger, meter)};
}

}  // namespace

std::vector<sim::ProgramCost> measure_programs(Messenger& messenger, WorkMeter& meter,
                                               sim::FileSystem& files,
                                               std::span<const AnyAlgorithm> algorithms,
                                               unsigned scale, std::uint32_t turns) {
  std::vector<sim::ProgramCost> costs;
  std::vector<std::array<std::vector<double>, 2>> readings;
  // Turns are the outer loop, so that a noisy moment spoils few of any program's readings.
  for (std::uint32_t turn = 0; turn < turns; ++turn) {
    std::size_t index = 0;
    for (const Exercise& exercise : exercises) {
      const auto algorithm =
          std::ranges::find(algorithms, exercise.program,
                            [](const AnyAlgorithm& one) { return one.description.name; });
      if (algorithm == algorithms.end()) continue;
      const Job job = prepare(exercise, *algorithm, scale, messenger.runtime(), files);
      if (turn == 0) {
        costs.push_back({algorithm->description.name, job.engine.type.name()});
        readings.emplace_back();
      }
      if (messenger.self() == WorkerId{0})
        log_line(LogLevel::info, "timing " + costs[index].program + " on " + costs[index].engine);
      const auto [load_ns, compute_ns] = meter_job(messenger, meter, job);
      readings[index][0].push_back(load_ns);
      readings[index++][1].push_back(compute_ns);
    }
  }
  for (std::size_t i = 0; i < costs.size(); ++i) {
    costs[i].load_ns = percentile_of(readings[i][0], 50);
    costs[i].compute_ns = percentile_of(readings[i][1], 50);
  }
  return costs;
}

}  // namespace weft
