#include <doctest/doctest.h>

#include "weft/core/collectives.hpp"
#include "weft/engines/detail/bind.hpp"
#include "weft/engines/engine.hpp"
#include "weft/sim/simulate.hpp"

namespace weft {
namespace {

template <Edges edges>
struct Averaging {
  using Value = double;
  using Sum = double;
  static constexpr Edges gather_edges = edges;
  static constexpr bool needs_supersteps = true;
  static Value init(const Vertex& vertex) { return 1 / (1 + static_cast<double>(vertex.id())); }
  static Sum zero() { return 0; }
  static Sum gather(Value neighbor) { return neighbor; }
  static Sum sum(Sum a, Sum b) { return a + b; }
  static void apply(Update<Averaging>& /*update*/, Value& value, Sum sum) { value = sum / 7; }
};

template <bool is_weighted>
struct Spreading {
  using Value = double;
  using Sum = double;
  static constexpr Edges gather_edges = Edges::in;
  static constexpr Edges scatter_edges = Edges::out;
  static constexpr bool needs_supersteps = true;
  static Value init(const Vertex& vertex) { return static_cast<double>(vertex.id()); }
  static bool starts_active(const Vertex& vertex, Value /*value*/) { return vertex.id() < 3; }
  static Sum zero() { return 0; }
  static Sum gather(Value /*self*/, const Edge& edge, Value neighbor)
    requires is_weighted
  {
    return edge.weight * neighbor;
  }
  static Sum gather(Value neighbor)
    requires(!is_weighted)
  {
    return neighbor;
  }
  static Sum sum(Sum a, Sum b) { return a + b; }
  static void apply(Update<Spreading>& update, Value& value, Sum sum) {
    value = sum / 7;
    if (update.superstep() < 2) update.scatter();
  }
};

/// Its result shows the order in which vertices ran, and so the colouring.
template <bool is_weighted>
struct Mixing {
  using Value = double;
  static constexpr bool reads_weights = is_weighted;
  static Value init(const Vertex& vertex) { return static_cast<double>(vertex.id()); }
  static void update(Scope<Mixing>& scope) {
    for (const auto link : scope.links()) {
      scope.write() += link.value() / 7;
      if constexpr (is_weighted) scope.write() += link.weight();
    }
  }
};

struct TimedRun {
  std::vector<Bytes> values;
  Duration setup;
};

TimedRun timed_run(Messenger& messenger, const Shard& shard, const detail::AnyProgram& program,
                   EngineCache* cache) {
  const EngineOptions options{.type = Catalog().engine(program.gas ? "sync" : "chromatic"),
                              .cache = cache};
  barrier(messenger);
  const auto start = messenger.runtime().clock.now();
  const std::unique_ptr<Engine> engine = make_engine(messenger, shard, program, options);
  TimedRun run{{}, messenger.runtime().clock.now() - start};
  engine->run();
  for (std::uint32_t v = 0; v < shard.graph.master_count; ++v)
    run.values.push_back(engine->kernel().value_of(LocalId{v}));
  return run;
}

void check_reruns(Cut cut, const std::vector<detail::AnyProgram>& programs) {
  std::string text;
  for (std::uint64_t i = 0; i < 12'000; ++i) {
    text += std::to_string(i % 5000) + " " + std::to_string(mix(i) % 5000) + " " +
            std::to_string(2 + i % 5) + "\n";
  }
  for (const auto& [workers, directed] : {std::pair(1U, false), {3U, false}, {3U, true}}) {
    sim::FileSystem files;
    files.put("graph", bytes_of(text));
    const LoadOptions weighted{.input = {.paths = {"graph"}, .header = false, .weights = true},
                               .directed = directed,
                               .cut = cut};
    sim::simulate(
        {sim::find_profile("cc1.4xlarge", files), workers, 2}, files, [&](Runtime& runtime) {
          Messenger messenger(runtime);
          LoadOptions plain = weighted;
          plain.input.weights = false;
          const Shard shard = load_shard(messenger, weighted);
          const Shard without_weights = load_shard(messenger, plain);
          EngineCache cache;
          for (const detail::AnyProgram& program : programs) {
            const TimedRun alone = timed_run(
                messenger, program.reads_weights ? shard : without_weights, program, nullptr);
            CHECK((timed_run(messenger, shard, program, &cache).values == alone.values));
            const std::uint64_t bytes = cache.bytes();
            const TimedRun again = timed_run(messenger, shard, program, &cache);
            CHECK((again.values == alone.values));
            CHECK(cache.bytes() == bytes);
            CHECK(4 * again.setup.count() <= alone.setup.count());
          }
          CHECK(cache.bytes() > 0);
          const TimedRun before = timed_run(messenger, shard, programs[0], &cache);
          if (messenger.self() == WorkerId{0}) cache.clear();
          CHECK((timed_run(messenger, shard, programs[0], &cache).values == before.values));
          barrier(messenger);
        });
  }
}

TEST_CASE("programs that share a cache of tiles and rows start sooner, and give the same bits") {
  using detail::bind_program;
  check_reruns(Cut::grid,
               {bind_program(Averaging<Edges::in>()), bind_program(Averaging<Edges::out>()),
                bind_program(Spreading<false>()), bind_program(Spreading<true>())});
}

TEST_CASE("scopes and colours are reused, even after one worker has lost its own") {
  check_reruns(Cut::hash,
               {detail::bind_program(Mixing<false>()), detail::bind_program(Mixing<true>())});
}

}  // namespace
}  // namespace weft
