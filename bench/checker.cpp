// What checking costs: by the size of the history, against an unchecked run, and by the seed.
#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <unistd.h>

#include <cstdio>
#include <filesystem>

#include "weft/algorithms/analytics.hpp"
#include "weft/apps/checking.hpp"
#include "weft/net/host_storage.hpp"
#include "weft/net/launch.hpp"
#include "weft/sim/oracles.hpp"
#include "weft/sim/simulate.hpp"

namespace weft {
namespace {

/// A serial history of updates that each read three of 10,000 data and write one.
History serial_history(std::int64_t updates) {
  History history;
  history.updates.reserve(updates);
  history.accesses.reserve(4 * updates);
  std::vector<std::uint32_t> versions(10'000);
  for (std::uint64_t v = 0; v < versions.size(); ++v) history.data.push_back({v});
  RandomStream random(1);
  for (std::int64_t update = 0; update < updates; ++update) {
    std::array<Access, 3> reads{};
    for (Access& read : reads) {
      read.datum = static_cast<std::uint32_t>(random.below(versions.size()));
      read.version = versions[read.datum];
    }
    Access write{reads[0].datum, ++versions[reads[0].datum]};
    history.add({}, reads, {&write, 1});
  }
  return history;
}

void judge_history(benchmark::State& state) {
  // In a process of its own, whose peak no earlier benchmark has raised.
  const std::vector<Bytes> grown = net::launch({2}, [&](Runtime& runtime) {
    const std::uint64_t before = net::peak_memory_bytes();
    if (runtime.transport.self() == WorkerId{0}) sim::judge(serial_history(state.range(0)));
    return encode(net::peak_memory_bytes() - before);
  });
  state.counters["bytes_per_update"] =
      static_cast<double>(decode<std::uint64_t>(grown[0])) / static_cast<double>(state.range(0));
  const History history = serial_history(state.range(0));
  while (state.KeepRunning()) benchmark::DoNotOptimize(sim::judge(history).order.size());
  state.SetItemsProcessed(state.iterations() * state.range(0));
}
BENCHMARK(judge_history)
    ->RangeMultiplier(10)
    ->Range(100'000, 10'000'000)
    ->Unit(benchmark::kMillisecond);

/// A file of a ring with chords, three edges a vertex.
class RingFile {
 public:
  explicit RingFile(std::uint64_t vertices) {
    RandomStream random(1);
    std::string text;
    for (std::uint64_t v = 0; v < vertices; ++v) {
      text += fmt::format("{} {}\n", v, (v + 1) % vertices);
      for (int chord = 0; chord < 2; ++chord)
        text += fmt::format("{} {}\n", v, random.below(vertices));
    }
    const auto file = net::HostStorage().replace(path);
    file->append(bytes_of(text));
    file->commit();
  }
  RingFile(const RingFile&) = delete;
  RingFile& operator=(const RingFile&) = delete;
  ~RingFile() { std::remove(path.c_str()); }

  const std::string path =
      std::filesystem::temp_directory_path() / fmt::format("weft-bench-{}", ::getpid());
};

Search search_of(const AnyAlgorithm& algorithm, const std::string& kind, const RingFile& graph) {
  net::HostStorage host;
  return {.plan = plan_for(algorithm, {kind}),
          .engine = {.name = kind},
          .load = {.input = {.paths = {graph.path}}},
          .workers = 4,
          .profile = sim::find_profile("c5n", host),
          .faults = std::vector<Fault>()};
}

/// On one thread, 50 vertices and 4 workers.
void check_seeds(benchmark::State& state, const AnyAlgorithm& algorithm, const std::string& kind) {
  const RingFile graph(50);
  Search search = search_of(algorithm, kind, graph);
  search.seeds = 160;
  while (state.KeepRunning()) {
    const Findings findings = run_search(search);
    const auto rate = [](std::uint64_t count) {
      return benchmark::Counter(static_cast<double>(count),
                                benchmark::Counter::kIsIterationInvariantRate);
    };
    state.counters = {{"seeds", rate(findings.seeds)}, {"updates", rate(findings.updates_checked)}};
  }
}
BENCHMARK_CAPTURE(check_seeds, color_locking, Color{}, "locking")->UseRealTime();
BENCHMARK_CAPTURE(check_seeds, color_chromatic, Color{}, "chromatic")->UseRealTime();
BENCHMARK_CAPTURE(check_seeds, color_forks, Color{}, "async-serializable")->UseRealTime();
BENCHMARK_CAPTURE(check_seeds, pagerank_locking, PageRank{}, "locking")->UseRealTime();
BENCHMARK_CAPTURE(check_seeds, pagerank_chromatic, PageRank{}, "chromatic")->UseRealTime();

/// PageRank on 10,000 vertices and 4 simulated workers, under all oracles if the argument is 1.
void checked_run(benchmark::State& state, const std::string& kind) {
  const RingFile graph(10'000);
  Search search = search_of(PageRank{}, kind, graph);
  if (kind != "chromatic") {
    search.engine.scheduler = "fifo";
    search.engine.pipeline = 1000;
  }
  search.first_seed = 1;
  search.seeds = 1;
  const Choice choice = choose_engine(search.plan, search.engine);
  search.engine.cut = search.load.cut = choice.cut;
  const Job job{.load = search.load, .plan = search.plan, .engine = choice.options};
  net::HostStorage host;
  while (state.KeepRunning()) {
    sim::FileSystem files(&host);
    if (state.range(0) == 1) {
      run_search(search);
    } else {
      sim::simulate({sim::find_profile("c5n", host), 4, 1, 1}, files,
                    [&](Runtime& runtime) { run_job(runtime, job); });
    }
  }
}

void checked_cases(benchmark::internal::Benchmark* cases) {
  cases->Arg(0)->Arg(1)->Unit(benchmark::kMillisecond)->UseRealTime();
}
BENCHMARK_CAPTURE(checked_run, locking, "locking")->Apply(checked_cases);
BENCHMARK_CAPTURE(checked_run, chromatic, "chromatic")->Apply(checked_cases);
BENCHMARK_CAPTURE(checked_run, forks, "async-serializable")->Apply(checked_cases);

}  // namespace
}  // namespace weft
