// Drives, for the thread sanitizer, all code whose tasks share data through atomics or by writing
// side by side. Jobs are simulated, but the tasks of each loop run on real threads.
//
// The real pool would hide most races: it runs small loops inline, and its lock orders any two
// tasks that happen not to overlap. Here nothing orders the tasks of different threads, so the
// sanitizer finds a race however they are timed.
#include <doctest/doctest.h>

#include <condition_variable>
#include <mutex>
#include <thread>

#include "harness.hpp"
#include "programs.hpp"
#include "weft/algorithms/centrality.hpp"
#include "weft/algorithms/communities.hpp"
#include "weft/algorithms/forests.hpp"
#include "weft/algorithms/similarity.hpp"

namespace weft::testing {
namespace {

constexpr unsigned task_threads = 3;

/// A thread that shares a lock only with its caller.
class TaskThread {
 public:
  /// `work` must not throw.
  void start(std::function<void()> work) {
    const std::lock_guard lock(mutex_);
    work_ = std::move(work);
    change_.notify_all();
  }
  void finish() {
    std::unique_lock lock(mutex_);
    change_.wait(lock, [&] { return !work_; });
  }

 private:
  void serve(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    while (change_.wait(lock, stop, [&] { return work_ != nullptr; })) {
      std::exchange(work_, nullptr)();
      change_.notify_all();
    }
  }

  std::mutex mutex_;
  std::condition_variable_any change_;
  std::function<void()> work_;
  std::jthread thread_{[this](const std::stop_token& stop) { serve(stop); }};
};

struct TaskThreads {
  /// Task `i` runs on thread `i % task_threads`.
  void run(std::size_t tasks, FunctionRef<void(std::size_t)> task) {
    ++loops;
    const std::size_t lanes = std::min(tasks, threads.size());
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      threads.at(lane).start([=] {
        for (std::size_t i = lane; i < tasks; i += task_threads) task(i);
      });
    }
    for (TaskThread& thread : threads) thread.finish();
  }

  std::array<TaskThread, task_threads> threads;
  std::uint64_t loops = 0;
};

/// The simulated executor still gives the time.
class ThreadedExecutor final : public Executor {
 public:
  ThreadedExecutor(Executor& simulated, TaskThreads& real) : simulated_(simulated), real_(real) {}

  unsigned threads() const override { return simulated_.threads(); }
  void parallel_for(std::size_t tasks, FunctionRef<Work(std::size_t)> cost,
                    FunctionRef<void(std::size_t)> task) override {
    if (tasks < 2) return simulated_.parallel_for(tasks, cost, task);
    std::vector<Work> costs(tasks);
    for (std::size_t i = 0; i < tasks; ++i) costs[i] = cost(i);
    real_.run(tasks, task);
    simulated_.parallel_for(tasks, [&](std::size_t i) { return costs[i]; }, [](std::size_t) {});
  }

 private:
  Executor& simulated_;
  TaskThreads& real_;
};

/// The run on threads must be the plain one, event for event. Returns its counts.
EngineResult check_on_threads(const TestGraph& graph, const Plan& plan, const EngineRequest& engine,
                              std::uint32_t workers, std::optional<Duration> snapshot_every = {}) {
  const Choice choice = choose_engine(plan, engine);
  const Setup setup{.workers = workers, .threads = task_threads, .cut = choice.cut};
  Job job{options_for(setup, graph), plan, "result"};
  job.engine = choice.options;
  job.engine.max_updates = 1'000'000;
  job.load.disk = choice.disk;
  if (snapshot_every) job.snapshots = {"snapshots", "", snapshot_every};
  const std::string text = text_of_graph(graph);
  EngineResult counts;
  const auto hash_of_run = [&](TaskThreads* real) {
    sim::FileSystem files;
    files.put("graph", bytes_of(text));
    const auto main = [&](Runtime& plain) {
      std::optional<ThreadedExecutor> threaded;
      Executor& executor =
          real != nullptr ? threaded.emplace(plain.executor, *real) : plain.executor;
      Runtime runtime{plain.scheduler, plain.transport,  plain.clock, executor,
                      plain.storage,   plain.supervisor, plain.random};
      counts = run_job(runtime, job).engine;
    };
    return sim::simulate(cluster_of(setup), files, main).hash;
  };
  TaskThreads real;
  CHECK(hash_of_run(&real) == hash_of_run(nullptr));
  CHECK(real.loops > 0);
  return counts;
}

/// Thresholds that cut a few hundred vertices into many chunks and tasks.
std::vector<std::uint64_t> fine_thresholds(std::size_t count) {
  std::vector<std::uint64_t> numbers;
  for (std::uint64_t number = 1; numbers.size() < count; ++number) {
    const Thresholds drawn = draw_thresholds(number);
    const bool pulls = drawn.pull_ratio > 100 && drawn.message_pull_ratio > 100;
    const bool pushes = drawn.pull_ratio == 0 && drawn.message_pull_ratio == 0;
    // Tasks of 3 rows share the words of a set, and those of all rows have some to themselves.
    if (drawn.chunk_masters == 64 && drawn.most_rows_per_task == (numbers.size() < 2 ? 3 : 4096) &&
        drawn.most_arcs_per_task >= 40 && drawn.least_arcs_per_delivery < 10 &&
        drawn.few_deltas < 10 && drawn.least_work_of_a_level == 1 &&
        drawn.frame_bytes == usual_frame_bytes && (numbers.size() % 2 == 0 ? pushes : pulls))
      numbers.push_back(number);
  }
  return numbers;
}

TEST_CASE("the sync engine's tasks share nothing but the bits of their sets") {
  EngineResult taken;
  std::uint32_t turn = 0;
  for (const std::uint64_t number : fine_thresholds(4)) {
    const TestGraph graph = turn % 3 == 0 ? kronecker(8, 3, true) : road(14);
    const std::uint32_t workers = turn++ < 2 ? 3 : 1;
    EngineRequest engine{.name = "sync", .thresholds = number};
    for (const Plan& plan : {hops_back_from(0), hops_by_message(0), piling_up(2, 5), pagerank(3),
                             message_counts(), plan_for(KCore{}, engine)})
      taken += check_on_threads(graph, plan, engine, workers);
    engine.delta_cache = true;
    taken +=
        check_on_threads(graph, plan_for(PageRank{.tolerance = 0.01}, engine), engine, workers);
  }
  for (const Path path : {Path::tiled_gather, Path::row_gather, Path::early_apply, Path::pull,
                          Path::push, Path::delta_posted})
    CHECK_MESSAGE(taken[path] > 0, "path ", raw(path));
}

TEST_CASE("the other engines run updates side by side without a race") {
  using namespace std::chrono_literals;
  const TestGraph graph = kronecker(7, 2, true);
  const std::uint64_t number = fine_thresholds(1).front();
  EngineResult taken;
  for (const std::string kind : {"async", "async-serializable", "chromatic", "locking", "disk"}) {
    const EngineRequest engine{.name = kind, .thresholds = kind == "chromatic" ? 0 : number};
    std::vector plans{pregel_distances(), plan_for(PageRank{.tolerance = 0.05}, engine)};
    if (Catalog().engine(kind).runs_scopes || kind == "disk")
      plans.insert(plans.end(), {stirring(Writes::edges), stirring(Writes::neighbors)});
    for (const Plan& plan : plans)
      taken += check_on_threads(graph, plan, engine, kind == "disk" ? 1 : 3, 2ms);
  }
  CHECK(taken[Path::run_in_levels] > 0);
  check_on_threads(graph, piling_up(2, 5), {.name = "disk", .thresholds = number}, 1);
}

TEST_CASE("updates that race for their scopes do not race for memory") {
  for (const std::string kind : {"chromatic", "locking"})
    check_on_threads(kronecker(4, 2, true), stirring(Writes::neighbors),
                     {kind, Consistency::vertex}, 2);
}

TEST_CASE("components and triangles are found by tasks that meet only at atomics") {
  const EngineRequest engine{.name = "sync", .thresholds = fine_thresholds(1).front()};
  for (const std::uint32_t workers : {1U, 3U}) {
    for (const Plan& plan : {plan_for(Components{}, engine), plan_for(Triangles{}, engine),
                             plan_for(Clustering{}, engine)})
      check_on_threads(kronecker(8, 4, true), plan, engine, workers);
  }
}

void add_edge(TestGraph& graph, std::uint64_t source, std::uint64_t target, int weight = 1) {
  graph.edges.push_back({std::to_string(source), std::to_string(target), weight});
}

TEST_CASE("a wide round of shortest paths lowers the same distances from several threads") {
  // One bucket holds all the spokes, which is enough work for a parallel round.
  constexpr std::uint64_t spokes = 11'000;
  TestGraph graph;
  for (std::uint64_t v = 1; v <= spokes; ++v) {
    add_edge(graph, 0, v);
    add_edge(graph, v, spokes + 1 + v % 100, static_cast<int>(1 + mix(v) % 1000));
  }
  check_on_threads(graph, plan_for(Sssp{0}, {}), {}, 1);
}

TEST_CASE("the stripes of a road are searched side by side") {
  // It is long enough for two tasks to judge it a road. Shortcuts start a front in every stripe.
  constexpr std::uint64_t length = 66'000;
  TestGraph graph;
  for (std::uint64_t v = 0; v < length; ++v) {
    add_edge(graph, v, v + 1);
    if (v % 4000 == 1 && v + 4000 < length) add_edge(graph, v, v + 4000);
  }
  CHECK(check_on_threads(graph, plan_for(Bfs{0}, {}), {}, 1).supersteps == 1);
}

TEST_CASE("the tasks of a step share nothing but what their order cannot change") {
  // A step cuts so many vertices into three tasks. The searches treat a deep graph otherwise.
  constexpr std::uint64_t size = 9000;
  for (const bool is_deep : {false, true}) {
    TestGraph graph;
    for (std::uint64_t v = 1; v < size; ++v) {
      add_edge(graph, v - 1, v, static_cast<int>(1 + mix(v) % 9));
      add_edge(graph, v, is_deep ? v - std::min<std::uint64_t>(v, 95) : mix(v) % v);
    }
    std::vector<AnyAlgorithm> algorithms{Betweenness{.samples = 4}, Closeness{.samples = 4}};
    if (!is_deep) {
      algorithms.insert(algorithms.end(),
                        {Leiden{}, SpanningForest{}, Katz{.tolerance = 0.1}, Hits{.tolerance = 0.1},
                         Similar{.top = 1}, Walks{.length = 4, .walks = 1, .q = 2},
                         Embed{.dimension = 2}, Sssp{.source = 0, .paths = true}});
    }
    for (const AnyAlgorithm& algorithm : algorithms) {
      CAPTURE(algorithm.description.name);
      EngineRequest engine;
      if (algorithm.description.name == "leiden") engine.iterations = 1;
      check_on_threads(graph, plan_for(algorithm, engine), engine, 1);
    }
  }
}

}  // namespace
}  // namespace weft::testing
