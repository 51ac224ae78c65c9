// The engines for update functions against a plain loop, and the locking engine's pipeline.
#include <benchmark/benchmark.h>

#include <chrono>
#include <cmath>
#include <numeric>

#include "weft/core/collectives.hpp"
#include "weft/core/generate.hpp"
#include "weft/engines/engine.hpp"
#include "weft/io/load.hpp"
#include "weft/net/launch.hpp"
#include "weft/sim/simulate.hpp"
#include "weft/weft.hpp"

namespace weft {
namespace {

constexpr int sweeps = 10;

/// The mean of the neighbours, made costly by `effort` square roots.
double relax(double sum, std::size_t neighbors, int effort) {
  double value = sum / static_cast<double>(neighbors);
  for (int i = 0; i < effort; ++i) value = std::sqrt(value + 1);
  return value;
}

enum class Order : std::uint8_t { memory, red_black, greedy };

/// A colour for each id of the mesh: none, by parity, or greedily in a random order as the
/// chromatic engine would.
std::vector<std::uint32_t> colors_of(std::uint64_t side, Order order) {
  std::vector<std::uint32_t> colors(side * side * side, order == Order::greedy ? 31 : 0);
  std::vector<std::uint64_t> ids(order == Order::memory ? 0 : colors.size());
  std::iota(ids.begin(), ids.end(), 0);
  RandomStream(1).permute(std::span(ids));
  for (const std::uint64_t id : ids) {
    std::uint32_t taken = 0;
    std::uint64_t sum = 0;
    for (const std::uint64_t step : {std::uint64_t{1}, side, side * side}) {
      const std::uint64_t along = id / step % side;
      sum += along;
      if (along > 0) taken |= 1U << colors[id - step];
      if (along + 1 < side) taken |= 1U << colors[id + step];
    }
    colors[id] = order == Order::greedy ? std::countr_one(taken) : sum % 2;
  }
  return colors;
}

struct Smoothing {
  int effort = 0;
  const std::vector<std::uint32_t>* colors = nullptr;
  int runs = sweeps;

  struct Value {
    double level;
    int runs;
  };
  Value init(const Vertex& vertex) const { return {static_cast<double>(vertex.id() % 7), 0}; }
  std::uint32_t color(const Vertex& vertex) const { return (*colors)[vertex.id()]; }
  void update(Scope<Smoothing>& scope) const {
    double sum = 0;
    for (const auto link : scope.links()) sum += link.value().level;
    Value& own = scope.write();
    own = {relax(sum, scope.links().size(), effort), own.runs + 1};
    if (own.runs < runs) scope.schedule();
  }
  double output(Value value) const { return value.level; }
};

/// Collective; blocks.
Shard load_mesh(Messenger& messenger, std::uint64_t side) {
  if (messenger.self() == WorkerId{0}) {
    const auto file = messenger.runtime().storage.replace("mesh");
    write_generated(messenger.executor(), edge_table(mesh_graph(side)), ' ', *file);
    file->commit();
  }
  return load_shard(messenger, {.input = {.paths = {"mesh"}}, .directed = false, .cut = Cut::hash});
}

/// On the host's threads, with the mesh in memory.
void with_mesh(std::uint64_t side, unsigned threads,
               const std::function<void(Messenger&, const Shard&)>& use) {
  net::launch({1, threads}, [&](Runtime& host) {
    sim::FileSystem files;
    Runtime runtime{host.scheduler, host.transport,  host.clock, host.executor,
                    files,          host.supervisor, host.random};
    Messenger messenger(runtime);
    use(messenger, load_mesh(messenger, side));
    return Bytes();
  });
}

void plain_sweeps(benchmark::State& state, Order by) {
  const std::vector<std::uint32_t> colors = colors_of(100, by);
  with_mesh(100, 1, [&](Messenger&, const Shard& shard) {
    const LocalGraph& graph = shard.graph;
    std::vector<std::uint32_t> order;
    Adjacency rows{{0}};
    for (std::uint32_t v = 0; v < graph.master_count; ++v) {
      order.push_back(v);
      for (const Adjacency* half : {&graph.in, &graph.out})
        std::ranges::copy(half->row(LocalId{v}), std::back_inserter(rows.neighbors));
      rows.offsets.push_back(rows.neighbors.size());
    }
    std::ranges::stable_sort(order, {}, [&](std::uint32_t v) { return colors[raw(graph.ids[v])]; });
    Array<Smoothing::Value> values(graph.master_count, {1, 0});
    while (state.KeepRunning()) {
      for (int sweep = 0; sweep < sweeps; ++sweep) {
        for (const std::uint32_t v : order) {
          const std::span<const LocalId> row = rows.row(LocalId{v});
          double sum = 0;
          for (const LocalId other : row) sum += values[raw(other)].level;
          values[v] = {relax(sum, row.size(), 0), values[v].runs + 1};
        }
      }
      benchmark::DoNotOptimize(values.data());
    }
  });
}
BENCHMARK_CAPTURE(plain_sweeps, memory, Order::memory)
    ->Unit(benchmark::kMillisecond)
    ->UseRealTime();
BENCHMARK_CAPTURE(plain_sweeps, red_black, Order::red_black)
    ->Unit(benchmark::kMillisecond)
    ->UseRealTime();
BENCHMARK_CAPTURE(plain_sweeps, greedy, Order::greedy)
    ->Unit(benchmark::kMillisecond)
    ->UseRealTime();

/// The arguments are the mesh's side, the effort of an update, and the threads.
void engine_sweeps(benchmark::State& state, const std::string& kind, Order order) {
  const std::uint64_t side = state.range(0);
  const std::vector<std::uint32_t> colors = colors_of(side, order);
  const detail::AnyProgram program =
      detail::bind_program(Smoothing{static_cast<int>(state.range(1)), &colors});
  with_mesh(
      side, static_cast<unsigned>(state.range(2)), [&](Messenger& messenger, const Shard& shard) {
        while (state.KeepRunning()) {
          const auto engine = make_engine(messenger, shard, program, {Catalog().engine(kind)});
          const auto start = std::chrono::steady_clock::now();
          engine->run();
          state.SetIterationTime(to_seconds(std::chrono::steady_clock::now() - start));
        }
      });
}

void sweep_cases(benchmark::internal::Benchmark* cases) {
  cases->Args({100, 0, 1})->Args({30, 500, 1})->Args({30, 500, 2});
  cases->Unit(benchmark::kMillisecond)->UseManualTime();
}
BENCHMARK_CAPTURE(engine_sweeps, greedy, "chromatic", Order::greedy)->Apply(sweep_cases);
BENCHMARK_CAPTURE(engine_sweeps, red_black, "chromatic", Order::red_black)->Apply(sweep_cases);
BENCHMARK_CAPTURE(engine_sweeps, locking, "locking", Order::memory)->Apply(sweep_cases);

/// One sweep over a mesh cut at random. The time is simulated. The arguments are the workers and
/// the pipeline.
void simulated_pipeline(benchmark::State& state) {
  const detail::AnyProgram program = detail::bind_program(Smoothing{.runs = 1});
  const EngineOptions options{.type = Catalog().engine("locking"),
                              .pipeline = static_cast<std::uint32_t>(state.range(1))};
  while (state.KeepRunning()) {
    sim::FileSystem files;
    const sim::Cluster cluster{sim::find_profile("cc1.4xlarge", files),
                               static_cast<std::uint32_t>(state.range(0))};
    sim::simulate(cluster, files, [&](Runtime& runtime) {
      Messenger messenger(runtime);
      const Shard shard = load_mesh(messenger, 100);
      const auto engine = make_engine(messenger, shard, program, options);
      barrier(messenger);
      const Duration start = runtime.clock.now();
      engine->run();
      if (messenger.self() == WorkerId{0})
        state.SetIterationTime(to_seconds(runtime.clock.now() - start));
    });
  }
}
BENCHMARK(simulated_pipeline)
    ->ArgsProduct({{4, 16}, {100, 1000}})
    ->Iterations(1)
    ->Unit(benchmark::kMillisecond)
    ->UseManualTime();

}  // namespace
}  // namespace weft
