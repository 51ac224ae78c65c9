// The engines for update functions against a plain loop, and the history checker by size.
#include <benchmark/benchmark.h>

#include <chrono>
#include <cmath>

#include "weft/core/generate.hpp"
#include "weft/core/load.hpp"
#include "weft/engines/engine.hpp"
#include "weft/net/launch.hpp"
#include "weft/sim/oracles.hpp"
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

struct Smoothing {
  int effort = 0;

  struct Value {
    double level;
    int runs;
  };
  Value init(const Vertex& vertex) const { return {static_cast<double>(vertex.id() % 7), 0}; }
  void update(Scope<Smoothing>& scope) const {
    double sum = 0;
    for (const auto link : scope.links()) sum += link.value().level;
    Value& own = scope.write();
    own = {relax(sum, scope.links().size(), effort), own.runs + 1};
    if (own.runs < sweeps) scope.schedule();
  }
  double output(Value value) const { return value.level; }
};

/// Collective; blocks.
Shard load_mesh(Messenger& messenger, std::uint64_t side, Storage& files) {
  if (files.status("mesh").kind == FileKind::missing) {
    const auto file = files.replace("mesh");
    write_edges(messenger.executor(), mesh_graph(side), ' ', *file);
    file->commit();
  }
  return load_shard(messenger, {.input = {.paths = {"mesh"}}, .directed = false, .cut = Cut::hash});
}

/// On the host's threads, with the mesh in memory.
void with_mesh(std::uint64_t side, unsigned threads,
               const std::function<void(Messenger&, const Shard&)>& use) {
  net::launch({1, threads}, [&](Runtime& host) {
    sim::FileSystem files;
    Runtime runtime{host.scheduler, host.transport, host.clock, host.executor, files, host.random};
    Messenger messenger(runtime);
    use(messenger, load_mesh(messenger, side, files));
    return Bytes();
  });
}

void plain_sweeps(benchmark::State& state) {
  with_mesh(100, 1, [&](Messenger&, const Shard& shard) {
    const LocalGraph& graph = shard.graph;
    std::vector<Smoothing::Value> values(graph.master_count, {1, 0});
    while (state.KeepRunning()) {
      for (int sweep = 0; sweep < sweeps; ++sweep) {
        for (std::uint32_t v = 0; v < graph.master_count; ++v) {
          double sum = 0;
          for (const LocalId other : graph.in.row(LocalId{v})) sum += values[raw(other)].level;
          for (const LocalId other : graph.out.row(LocalId{v})) sum += values[raw(other)].level;
          values[v] = {relax(sum, graph.in_degrees[v], 0), values[v].runs + 1};
        }
      }
      benchmark::DoNotOptimize(values.data());
    }
  });
}
BENCHMARK(plain_sweeps)->Unit(benchmark::kMillisecond)->UseRealTime();

/// The arguments are the mesh's side, the effort of an update, and the threads.
void engine_sweeps(benchmark::State& state, EngineKind kind) {
  with_mesh(state.range(0), static_cast<unsigned>(state.range(2)),
            [&](Messenger& messenger, const Shard& shard) {
              const detail::AnyProgram program =
                  detail::bind_program(Smoothing{static_cast<int>(state.range(1))});
              while (state.KeepRunning()) {
                const auto engine = make_engine(messenger, shard, program, {kind});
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
BENCHMARK_CAPTURE(engine_sweeps, chromatic, EngineKind::chromatic)->Apply(sweep_cases);
BENCHMARK_CAPTURE(engine_sweeps, locking, EngineKind::locking)->Apply(sweep_cases);

/// A serial history of updates that each read three of 10,000 data and write one.
void judge_history(benchmark::State& state) {
  History history;
  std::vector<std::uint64_t> versions(10'000);
  RandomStream random(1);
  for (std::int64_t update = 0; update < state.range(0); ++update) {
    std::array<Access, 3> reads{};
    for (Access& read : reads) {
      read.datum.source = random.below(versions.size());
      read.version = versions[read.datum.source];
    }
    Access write{reads[0].datum, ++versions[reads[0].datum.source]};
    history.add({}, reads, {&write, 1});
  }
  while (state.KeepRunning()) benchmark::DoNotOptimize(sim::judge(history).order.size());
  state.SetItemsProcessed(state.iterations() * state.range(0));
}
BENCHMARK(judge_history)
    ->RangeMultiplier(10)
    ->Range(100'000, 10'000'000)
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace weft
