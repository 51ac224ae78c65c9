#include <map>
#include <numeric>

#include "places.hpp"
#include "weft/check_options.hpp"

namespace weft::testing::steps {
namespace {

template <class Program>
CheckResult checked(const Program& program, std::uint64_t seeds = 60) {
  return detail::check_algorithm(program, {.seeds = seeds, .in_process = true});
}

template <class Key>
Groups groups_of(const DistributedGraph& graph, const Key& key) {
  Array<std::uint64_t> keys(graph.masters());
  graph.for_each(1, [&](LocalId v) { keys[raw(v)] = key(graph.id(v)); });
  return {graph.worker(), keys};
}

/// Contracts twice. A vertex then shows its group's size, and a digest of each of its rows.
struct TwoContractions {
  using Value = std::array<double, 5>;
  bool reads_weights = true;
  bool needs_undirected = false;
  static constexpr CheckLimits check_limits{.max_weight = 1000};

  static std::uint64_t fine_key(std::uint64_t id) { return mix(id % 11); }
  static std::uint64_t coarse_key(std::uint64_t key) { return key % 4; }

  Value init(const Vertex& /*vertex*/) const { return {}; }
  bool step(Step<TwoContractions>& step) const {
    const Groups fine = groups_of(step.graph, fine_key);
    const DistributedGraph middle = step.graph.contract(fine);
    const Groups coarse = groups_of(middle, coarse_key);
    const DistributedGraph top = middle.contract(coarse);
    const Array<double> parts = fine.totals([](std::uint32_t) { return 1.0; }, std::plus());
    const Array<double> sizes =
        coarse.totals([&](std::uint32_t i) { return parts[i]; }, std::plus());
    Array<Value> rows(top.masters());
    top.for_each(1, [&](LocalId v) {
      const auto digest = [&](std::span<const LocalId> row, const RowWeights& weights) {
        double sum = 0;
        for (std::size_t i = 0; i < row.size(); ++i)
          sum += weights[i] * static_cast<double>(top.id(row[i]) + 1);
        return sum;
      };
      rows[raw(v)] = {sizes[raw(v)], static_cast<double>(top.vertex_count()),
                      static_cast<double>(top.targets(v).size()),
                      digest(top.targets(v), top.target_weights(v)),
                      digest(top.sources(v), top.source_weights(v))};
    });
    rows = fine.carry_back(coarse.carry_back(rows));
    step.graph.for_each(1, [&](LocalId v) { step.value(v) = rows[raw(v)]; });
    return false;
  }
  std::vector<double> output(const Value& value) const { return {value.begin(), value.end()}; }

  std::vector<std::vector<double>> reference(const WholeGraph& graph) const {
    const auto key = [&](std::size_t v) { return coarse_key(fine_key(graph.ids[v])); };
    std::map<std::uint64_t, double> sizes;
    for (std::size_t v = 0; v < graph.size(); ++v) ++sizes[key(v)];
    std::map<std::pair<std::uint64_t, std::uint64_t>, double> between;
    for (const auto& [source, target, weight] : graph.edges) {
      between[{key(source), key(target)}] += weight;
      if (!graph.directed) between[{key(target), key(source)}] += weight;
    }
    std::vector<std::vector<double>> rows;
    for (std::size_t v = 0; v < graph.size(); ++v) {
      std::vector<double> row{sizes[key(v)], static_cast<double>(sizes.size()), 0, 0, 0};
      for (const auto& [ends, weight] : between) {
        row[2] += ends.first == key(v) ? 1 : 0;
        row[3] += ends.first == key(v) ? weight * static_cast<double>(ends.second + 1) : 0;
        row[4] += ends.second == key(v) ? weight * static_cast<double>(ends.first + 1) : 0;
      }
      rows.push_back(row);
    }
    return rows;
  }
};

/// Weak components, by hooking and jumping. It uses each way to reach another vertex.
struct Hooking {
  using Value = std::uint64_t;
  /// The labels that the last step lowered.
  using Total = std::uint64_t;
  static constexpr bool needs_undirected = true;

  Value init(const Vertex& vertex) const { return vertex.id(); }
  bool step(Step<Hooking>& step) const {
    const DistributedGraph& graph = step.graph;
    Array<Value> labels(graph.size());
    DistributedGraph::Mail<Value> news;
    for (std::uint32_t v = 0; v < graph.masters(); ++v)
      labels[v] = news.emplace_back(LocalId{v}, step.value(LocalId{v})).second;
    if (step.number() % 2 == 0) {
      graph.share(labels);
    } else {
      for (const auto& [ghost, label] : graph.send_to_ghosts(news)) labels[raw(ghost)] = label;
    }
    DistributedGraph::Mail<Value> offers;
    std::vector<std::pair<std::uint64_t, Value>> hooks;
    for (const auto& [v, label] : news) {
      for (const LocalId other : graph.targets(v)) {
        if (labels[raw(other)] <= label) continue;
        offers.emplace_back(other, label);
        hooks.emplace_back(labels[raw(other)], label);
      }
    }
    const auto lower = [&](const DistributedGraph::Mail<Value>& mail) {
      for (const auto& [v, label] : mail) labels[raw(v)] = std::min(labels[raw(v)], label);
    };
    lower(graph.send(offers));
    lower(graph.send_by_id(hooks));
    const Array<Value> jumped = graph.ask(std::span(labels).first(graph.masters()),
                                          [&](LocalId v) { return labels[raw(v)]; });
    const auto adopt = [&](LocalId v) -> Total {
      return std::exchange(step.value(v), jumped[raw(v)]) != jumped[raw(v)] ? 1 : 0;
    };
    step.total() = graph.reduce(1, Total{0}, adopt, std::plus());
    return step.total() > 0;
  }

  std::vector<Value> reference(const WholeGraph& graph) const {
    std::vector<Value> labels = graph.ids;
    for (std::size_t round = 0; round < graph.size(); ++round) {
      for (const WholeGraph::Edge& edge : graph.edges) {
        labels[edge.source] = labels[edge.target] =
            std::min(labels[edge.source], labels[edge.target]);
      }
    }
    return labels;
  }
  std::string check_end(const WholeState<Hooking>& state) const {
    return state.total == 0 ? "" : "the last step changed labels";
  }
};

/// Counts to ten, with one flaw or none.
struct Counting {
  enum class Flaw : std::uint8_t {
    none,
    counts_in_workspace,
    reads_threads,
    unlike_totals,
    unlike_ends,
    overshoots,
    unknown_id,
    reads_ghosts
  };
  using Value = std::uint64_t;
  using Total = std::uint64_t;
  using Workspace = std::uint64_t;
  Flaw flaw = Flaw::none;

  Value init(const Vertex& /*vertex*/) const { return 0; }
  bool step(Step<Counting>& step) const {
    Value count = flaw == Flaw::counts_in_workspace ? ++step.workspace() : ++step.total();
    if (flaw == Flaw::reads_threads) count = step.worker.executor().threads();
    if (flaw == Flaw::overshoots && step.number() < 5) count = 11;
    if (flaw == Flaw::unlike_totals) step.total() += step.worker.index();
    if (flaw == Flaw::unknown_id) step.graph.send_by_id<int>({{UINT64_MAX - 7, 0}});
    for (std::uint32_t v = step.graph.masters(); v < step.graph.size(); ++v) {
      count += step.graph.targets(LocalId{v}).size() + step.graph.sources(LocalId{v}).size();
      if (flaw == Flaw::reads_ghosts) count += step.value(LocalId{v});
    }
    step.graph.for_each(10000, [&](LocalId v) { step.value(v) = count; });
    return step.number() < (flaw == Flaw::unlike_ends ? 9 + step.worker.index() : 9);
  }
  std::string check_always(const WholeState<Counting>& state) const {
    return flaw != Flaw::unlike_totals && flaw != Flaw::unlike_ends &&
                   std::ranges::max(state.values) > 10
               ? "it is past ten"
               : "";
  }
};

TEST_CASE("contractions and totals by key match a plain count, through faults") {
  for (const bool weighted : {false, true}) {
    for (const bool undirected : {false, true}) {
      const CheckResult result = checked(TwoContractions{weighted, undirected}, 30);
      CHECK_MESSAGE(result.violations == 0, result.report);
    }
  }
}

TEST_CASE("messages reach masters, ghosts and any id, through faults") {
  const CheckResult result = checked(Hooking{});
  CHECK_MESSAGE(result.violations == 0, result.report);
}

TEST_CASE("steps give the same rows on real threads and on simulated workers, run after run") {
  constexpr std::uint64_t size = 30000;
  Ids sources(size);
  Ids targets(size);
  for (std::uint64_t i = 0; i < size; ++i) {
    sources[i] = mix(i % 20000);
    targets[i] = mix(mix(i) % 40000);
  }
  std::vector<Ids> labels;
  std::vector<Reals> rows;
  for (const Context& context : contexts()) {
    Graph graph = context.graph(sources, targets);
    labels.push_back(column_of<std::uint64_t>(graph.run(Hooking{}), "value"));
    const auto row = graph.run(TwoContractions{}).vector<double>("value", 7);
    rows.emplace_back(row.begin(), row.end());
    CHECK(column_of<std::uint64_t>(graph.run(Hooking{}), "value") == labels.front());
    CHECK_REFUSED(graph.run(Hooking{}, {.engine = "locking"}), "use --engine sync");
    CHECK_REFUSED(graph.run(Hooking{}, {.engine = "async"}), "use --engine sync");
  }
  CHECK(rows.front() == rows.back());
  CHECK(rows.front()[1] > 1);
}

TEST_CASE("a check names each flaw of a program of steps") {
  using enum Counting::Flaw;
  CHECK(checked(Counting{}).violations == 0);
  const std::pair<Counting::Flaw, const char*> signs[] = {
      {counts_in_workspace, "without snapshots and faults"},
      {reads_threads, "on other threads"},
      {unlike_totals, "leave the same total"},
      {unlike_ends, "must return the same"},
      {overshoots, "it is past ten"},
      {unknown_id, "which the graph lacks"},
      {reads_ghosts, "masters alone"}};
  for (const auto& [flaw, sign] : signs) {
    const std::string report = checked(Counting{flaw}).report;
    CHECK_MESSAGE(report.find(sign) != std::string::npos, report);
  }
}

}  // namespace
}  // namespace weft::testing::steps
