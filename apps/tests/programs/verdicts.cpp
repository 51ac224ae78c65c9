// Users' programs, right and flawed, for test_verdicts.py. The first argument picks one.
#include <algorithm>
#include <cmath>
#include <csignal>
#include <cstdlib>
#include <map>
#include <memory>
#include <set>
#include <stdexcept>
#include <weft/weft.hpp>

namespace {

using weft::Vertex;
using weft::WholeGraph;

/// Fails at a vertex with three links, in the way that `--by` names.
struct GivesUp {
  std::string by;
  void options(weft::Options& options) { options.add("--by", by, "How it fails"); }

  using Value = std::uint64_t;
  Value init(const Vertex& /*vertex*/) const { return 0; }
  void update(weft::Scope<GivesUp>& scope) const {
    scope.write() = scope.links().size();
    if (scope.value() != 3) return;
    if (by == "throwing") throw std::logic_error("three links");
    if (by == "aborting") std::abort();
    if (by == "segfault") static_cast<void>(std::raise(SIGSEGV));
    if (by == "spinning") scope.schedule();
    for (const volatile bool hangs = by == "hanging"; hangs;) continue;
  }
  Value output(Value links) const {
    if (links == 3 && by == "output") throw std::logic_error("three links");
    return links;
  }
};

/// Each vertex runs `--runs` times. The flaw `--forgets` counts those outside Value.
struct Counts {
  std::uint64_t runs = 20;
  bool forgets = false;
  std::shared_ptr<std::map<std::uint64_t, std::uint64_t>> outside{};
  void options(weft::Options& options) {
    options.add("--runs", runs, "Of each vertex");
    options.add("--forgets", forgets, "Keep the count outside Value");
  }
  void prepare(weft::Input& /*input*/) {
    outside = std::make_shared<decltype(outside)::element_type>();
  }

  struct Value {
    std::uint64_t done, counted;
  };
  Value init(const Vertex& /*vertex*/) const { return {}; }
  bool starts_active(const Vertex& /*vertex*/, Value /*value*/) const { return runs > 0; }
  void update(weft::Scope<Counts>& scope) const {
    Value& value = scope.write();
    value.counted = forgets ? ++(*outside)[scope.id()] : value.counted + 1;
    if (++value.done < runs) scope.schedule();
  }
  bool holds(const weft::Scope<Counts>& scope) const { return scope.value().counted == runs; }
  std::uint64_t output(Value value) const { return value.counted; }
};

/// Each vertex sells one of its stock. `--claims` picks a false statement about that.
struct Sells {
  std::string claims;
  void options(weft::Options& options) { options.add("--claims", claims, "What is said to hold"); }

  struct Value {
    std::int64_t stock, visits;
    static constexpr std::array field_names{"stock", "visits"};
  };
  using Total = std::int64_t;
  using State = weft::WholeState<Sells>;
  static constexpr std::int64_t first_stock = 90210;

  Value init(const Vertex& /*vertex*/) const { return {first_stock, 0}; }
  void update(weft::Scope<Sells>& scope) const { scope.write() = {first_stock - 1, 1}; }
  Total map(const Vertex& /*vertex*/, Value value) const { return value.visits; }
  Total combine(Total a, Total b) const { return a + b; }
  std::int64_t output(Value value) const { return value.stock; }

  bool holds(const weft::Scope<Sells>& scope) const {
    if (claims == "full-stock") return scope.value().stock == first_stock;
    return scope.total() == (claims == "first-total" ? 0 : static_cast<Total>(scope.graph_size()));
  }
  std::string check_always(const State& state) const {
    const bool is_midway = state.total > 0 && state.total < std::ssize(state.values);
    return claims == "all-at-once" && is_midway ? "only some have sold" : "";
  }
  std::string check_end(const State& state) const {
    return claims == "no-sales" && state.total > 0 ? "some have sold" : "";
  }
};

/// Its outputs are `--found`, and its reference has `--expected`.
struct Misses {
  double found = 0;
  double expected = 0;
  void options(weft::Options& options) {
    options.add("--found", found, "Each output");
    options.add("--expected", expected, "Each row of the reference");
  }

  using Value = double;
  Value init(const Vertex& /*vertex*/) const { return -1; }
  void update(weft::Scope<Misses>& scope) const { scope.write() = found; }
  std::vector<double> reference(const WholeGraph& graph) const {
    std::vector<double> rows(graph.size(), expected);
    return rows;
  }
};

/// Counts links in a byte.
struct SmallCounter {
  using Value = std::uint64_t;
  Value init(const Vertex& /*vertex*/) const { return 0; }
  void update(weft::Scope<SmallCounter>& scope) const {
    scope.write() = static_cast<std::uint8_t>(scope.links().size());
  }
  Value answer(const weft::WholeState<SmallCounter>& state) const {
    Value ends = 0;
    for (const Value links : state.values) ends += links;
    return ends;
  }
  Value reference(const WholeGraph& graph) const { return 2 * graph.edges.size(); }
};

/// The hops from the graph's first vertex to the farthest that it reaches, ignoring direction.
std::size_t depth_of(const WholeGraph& graph) {
  std::vector<std::vector<std::size_t>> neighbors(graph.size());
  for (const WholeGraph::Edge& edge : graph.edges) {
    neighbors[edge.source].push_back(edge.target);
    neighbors[edge.target].push_back(edge.source);
  }
  std::map<std::size_t, std::size_t> hops{{0, 0}};
  std::vector<std::size_t> queue{0};
  for (std::size_t next = 0; next < queue.size(); ++next) {
    for (const std::size_t other : neighbors[queue[next]]) {
      if (hops.emplace(other, hops[queue[next]] + 1).second) queue.push_back(other);
    }
  }
  return hops[queue.back()];
}

bool has_feature(const WholeGraph& graph, std::string_view feature) {
  if (feature == "many-vertices") return graph.size() > 1000;
  if (feature == "over-fifty") return graph.size() > 50;
  if (feature == "ten-vertices") return graph.size() >= 10;
  if (feature == "long-path") return depth_of(graph) > 256;
  if (feature == "wide-id") return graph.ids.back() > UINT32_MAX;
  return std::ranges::any_of(graph.edges, [&](const WholeGraph::Edge& edge) {
    if (feature == "zero-weight") return edge.weight == 0;
    if (feature == "fraction") return edge.weight != std::floor(edge.weight);
    if (feature == "heavy-edge") return edge.weight > 5;
    return feature == "loop" && edge.source == edge.target;
  });
}

enum class Graphs : std::uint8_t { any, limited, without_loops };

/// Objects to a graph with the feature that `--minds` names, and to one that lacks `--at`.
template <Graphs Which>
struct Inspects {
  std::string minds;
  std::optional<weft::VertexOption> at;
  void options(weft::Options& options) {
    options.add("--minds", minds, "A feature of graphs");
    options.add("--at", at, "A vertex");
  }

  using Value = int;
  static constexpr bool reads_weights = true;
  static constexpr weft::CheckLimits check_limits =
      Which == Graphs::limited ? weft::CheckLimits{.max_vertices = 9} : weft::CheckLimits{};

  Value init(const Vertex& /*vertex*/) const { return 0; }
  void update(weft::Scope<Inspects>& scope) const { scope.write() = 1; }
  std::string check_end(const weft::WholeState<Inspects>& state) const {
    if (at && !std::ranges::binary_search(state.ids, at->id())) return "the vertex is missing";
    return has_feature(state, minds) ? "the graph has " + minds : "";
  }
  bool accepts_graph(const WholeGraph& graph) const {
    return Which != Graphs::without_loops || !has_feature(graph, "loop");
  }
};

/// Its graphs are one light edge, or else one heavy edge.
struct DrawsItsOwn {
  using Value = int;
  static constexpr bool reads_weights = true;
  Value init(const Vertex& /*vertex*/) const { return 0; }
  void update(weft::Scope<DrawsItsOwn>& scope) const { scope.write() = 1; }
  WholeGraph draw_graph(weft::RandomStream& random) const {
    return {.ids = {700, 800}, .edges = {{0, 1, random.below(2) == 0 ? 2.0 : 4242.0}}};
  }
  std::string check_end(const weft::WholeState<DrawsItsOwn>& state) const {
    return has_feature(state, "heavy-edge") ? "the edge is heavy" : "";
  }
};

/// Greedy colouring, which needs edge consistency.
struct Colors {
  using Value = int;
  Value init(const Vertex& /*vertex*/) const { return 0; }
  void update(weft::Scope<Colors>& scope) const {
    std::set<int> taken{0};
    for (const auto link : scope.links()) taken.insert(link.value());
    while (taken.contains(scope.value())) ++scope.write();
  }
  bool holds(const weft::Scope<Colors>& scope) const {
    for (const auto link : scope.links()) {
      if (link.id() != scope.id() && link.value() == scope.value()) return false;
    }
    return true;
  }
};

/// Spreads the least id, which is right under any consistency.
template <bool SaysWhatIsRight>
struct Spreads {
  using Value = std::uint64_t;
  Value init(const Vertex& vertex) const { return vertex.id(); }
  void update(weft::Scope<Spreads>& scope) const {
    Value least = scope.value();
    for (const auto link : scope.links()) least = std::min(least, link.value());
    if (least == scope.value()) return;
    scope.write() = least;
    for (const auto link : scope.links()) link.schedule();
  }
  bool holds(const weft::Scope<Spreads>& scope) const
    requires SaysWhatIsRight
  {
    for (const auto link : scope.links()) {
      if (link.value() != scope.value()) return false;
    }
    return true;
  }
};

/// Has all three operators. `--breaks` names the one that breaks a law.
struct Adds {
  std::string breaks;
  void options(weft::Options& options) { options.add("--breaks", breaks, "A member"); }

  using Value = double;
  using Sum = double;
  using Message = double;
  using Total = double;
  static constexpr weft::Edges gather_edges = weft::Edges::all;
  static constexpr weft::Edges scatter_edges = weft::Edges::all;

  Value init(const Vertex& vertex) const { return 0.1 * static_cast<double>(1 + vertex.id() % 97); }
  Sum zero() const { return breaks == "zero" ? 1 : 0; }
  Sum gather(Value neighbor) const { return neighbor; }
  Sum sum(Sum a, Sum b) const { return breaks == "sum" && a != 0 ? a : a + b; }
  Message merge(Message a, Message b) const { return breaks == "merge" ? (a + b) / 2 : a + b; }
  Total map(const Vertex& /*vertex*/, Value value) const { return value; }
  Total combine(Total a, Total b) const { return breaks == "combine" ? a - b : a + b; }
  void apply(weft::Update<Adds>& vertex, Value& value, Sum gathered) const {
    value = (value + gathered + vertex.message().value_or(0)) / 3;
    if (vertex.superstep() < 2) vertex.scatter();
  }
  Message scatter(Value self, Value /*neighbor*/) const { return self; }
};

/// `--skews` is added to each delta.
struct Mends {
  double skew = 0;
  void options(weft::Options& options) { options.add("--skews", skew, "An error"); }

  using Value = double;
  using Sum = double;
  static constexpr weft::Edges gather_edges = weft::Edges::all;
  static constexpr weft::Edges scatter_edges = weft::Edges::all;

  Value init(const Vertex& vertex) const { return static_cast<double>(vertex.id() % 7); }
  Sum zero() const { return 0; }
  Sum gather(Value neighbor) const { return neighbor; }
  Sum sum(Sum a, Sum b) const { return a + b; }
  Sum delta(Value before, Value after) const { return after - before + skew; }
  void apply(weft::Update<Mends>& vertex, Value& value, Sum /*gathered*/) const {
    if (value >= 10) return;
    value += 4;
    vertex.scatter();
  }
};

/// Right. Its output is a residual, which ends as rounding noise around zero.
struct Smooths {
  struct Value {
    double level, residual;
  };
  struct Sum {
    double weighted, weight;
  };
  static constexpr weft::Edges gather_edges = weft::Edges::all;

  Value init(const Vertex& vertex) const { return {0.1 * static_cast<double>(vertex.id() % 7), 0}; }
  Sum zero() const { return {0, 0}; }
  Sum gather(const Value& /*self*/, const weft::Edge& edge, const Value& other) const {
    return {edge.weight * other.level, edge.weight};
  }
  Sum sum(Sum a, Sum b) const { return {a.weighted + b.weighted, a.weight + b.weight}; }
  void apply(weft::Update<Smooths>& vertex, Value& value, Sum around) const {
    if (around.weight == 0) return;
    value.residual = around.weighted / around.weight - value.level;
    value.level += value.residual / 2;
    if (vertex.superstep() < 60) vertex.activate();
  }
  double output(const Value& value) const { return value.residual; }
};

/// Components, with a solver that does nothing.
struct IdleSolver {
  using Value = std::uint64_t;
  using Sum = std::uint64_t;
  static constexpr weft::Edges gather_edges = weft::Edges::all;
  static constexpr weft::Edges scatter_edges = weft::Edges::all;

  Value init(const Vertex& vertex) const { return vertex.id(); }
  Sum zero() const { return UINT64_MAX; }
  Sum gather(Value neighbor) const { return neighbor; }
  Sum sum(Sum a, Sum b) const { return std::min(a, b); }
  void apply(weft::Update<IdleSolver>& vertex, Value& label, Sum least) const {
    if (least >= label) return;
    label = least;
    vertex.scatter();
  }
  Value merge(Value a, Value b) const { return std::min(a, b); }
  struct ShardSolver {
    void operator()(const weft::ShardValues<Value>& /*values*/) const {}
  };
};

/// Claims that neighbours run in the order of their ids.
struct TakesTurns {
  struct Value {
    std::uint64_t id, turn;
  };
  using Sum = std::uint64_t;
  static constexpr weft::Edges gather_edges = weft::Edges::all;

  Value init(const Vertex& vertex) const { return {vertex.id(), 0}; }
  Sum zero() const { return 0; }
  Sum gather(Value neighbor) const { return neighbor.turn; }
  Sum sum(Sum a, Sum b) const { return std::max(a, b); }
  void apply(weft::Update<TakesTurns>& /*vertex*/, Value& value, Sum last) const {
    value.turn = last + 1;
  }
  bool holds(Value a, Value b) const { return (a.id < b.id) == (a.turn < b.turn); }
  std::uint64_t output(Value value) const { return value.turn; }
};

/// Right. A vertex spins until its neighbours of lower id are done.
struct Waits {
  using Value = int;

  Value init(const Vertex& /*vertex*/) const { return 0; }
  void update(weft::Scope<Waits>& scope) const {
    for (const auto link : scope.links()) {
      if (link.id() < scope.id() && link.value() == 0) return scope.schedule();
    }
    scope.write() = 1;
  }
  bool holds(const weft::Scope<Waits>& scope) const { return scope.value() == 1; }
};

template <class Program>
int command(int argc, char** argv) {
  return weft::main(argc, argv, Program{});
}

}  // namespace

int main(int argc, char** argv) {
  const std::map<std::string_view, int (*)(int, char**)> commands{
      {"gives-up", command<GivesUp>},
      {"counts", command<Counts>},
      {"sells", command<Sells>},
      {"misses", command<Misses>},
      {"small-counter", command<SmallCounter>},
      {"inspects", command<Inspects<Graphs::any>>},
      {"inspects-few", command<Inspects<Graphs::limited>>},
      {"inspects-loopless", command<Inspects<Graphs::without_loops>>},
      {"draws-its-own", command<DrawsItsOwn>},
      {"colors", command<Colors>},
      {"spreads", command<Spreads<true>>},
      {"spreads-silently", command<Spreads<false>>},
      {"adds", command<Adds>},
      {"mends", command<Mends>},
      {"smooths", command<Smooths>},
      {"takes-turns", command<TakesTurns>},
      {"waits", command<Waits>},
      {"idle-solver", command<IdleSolver>}};
  const auto found = commands.find(argc > 1 ? argv[1] : "");
  return found == commands.end() ? 2 : found->second(argc - 1, argv + 1);
}
