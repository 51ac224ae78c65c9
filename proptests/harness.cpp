#include "harness.hpp"

#include <zlib.h>

#include <algorithm>

#include "context/graph_state.hpp"
#include "weft/apps/choice.hpp"
#include "weft/apps/simulated_job.hpp"
#include "weft/core/check.hpp"
#include "weft/core/generate.hpp"

namespace weft::testing {

namespace {

std::vector<std::string> ids_in(const Table& table, const std::string& column) {
  std::vector<std::string> ids(table.size());
  if (table.type(column) == ColumnType::text) {
    std::ranges::copy(table.column<std::string>(column), ids.begin());
  } else {
    std::ranges::transform(table.column<std::uint64_t>(column), ids.begin(),
                           [](std::uint64_t id) { return std::to_string(id); });
  }
  return ids;
}

std::vector<double> numbers_in(const Table& table, const std::string& column) {
  std::vector<double> numbers;
  const auto take = [&]<class T>(ColumnType type, T) {
    if (table.type(column) != type) return;
    for (const T number : table.column<T>(column)) numbers.push_back(static_cast<double>(number));
  };
  take(ColumnType::int64, std::int64_t());
  take(ColumnType::uint64, std::uint64_t());
  take(ColumnType::float32, float());
  take(ColumnType::float64, double());
  return numbers;
}

}  // namespace

sim::Cluster cluster_of(const Setup& setup) {
  sim::FileSystem none;
  return {sim::find_profile(setup.profile, none), setup.workers, setup.threads, setup.seed};
}

std::string text_of_graph(const TestGraph& graph) {
  std::string text;
  for (const TestEdge& edge : graph.edges) {
    text += edge.source + '\t' + edge.target + '\t' + std::to_string(edge.weight) + '\n';
  }
  return text;
}

LoadOptions options_for(const Setup& setup, const TestGraph& graph) {
  return {.input = {.paths = {"graph"}, .header = false, .weights = true},
          .directed = graph.directed,
          .keep_duplicates = graph.keep_duplicates,
          .keep_self_loops = graph.keep_self_loops,
          .cut = setup.cut,
          .limits = setup.limits};
}

std::ostream& operator<<(std::ostream& out, const Setup& setup) {
  return out << "--workers " << setup.workers << " --threads " << setup.threads << " --seed "
             << setup.seed << " --sim " << setup.profile << " --partition "
             << cut_names.name(setup.cut) << " (or " << cut_names.name(setup.edge_cut) << "; "
             << setup.limits.rows_per_loader << " rows a loader) --engine "
             << (setup.engine.name.empty() ? "(default)" : setup.engine.name);
}

std::ostream& operator<<(std::ostream& out, const TestGraph& graph) {
  return out << (graph.directed ? "--directed" : "--undirected")
             << (graph.keep_duplicates ? " --keep-duplicates" : "")
             << (graph.keep_self_loops ? " --keep-self-loops" : "") << '\n'
             << text_of_graph(graph);
}

Outcome run_on_files(const Setup& setup, const Files& files, Job job) {
  sim::FileSystem storage;
  const bool reads_all = job.load.input.paths.empty();
  for (const auto& [path, text] : files) {
    storage.put(path, bytes_of(text));
    if (reads_all) job.load.input.paths.push_back(path);
  }
  return run_in(storage, setup, std::move(job));
}

Outcome run_in(sim::FileSystem& storage, const Setup& setup, Job job) {
  if (job.plan) {
    const Choice choice = choose_engine(*job.plan, setup.engine);
    job.engine = choice.options;
    job.load.disk = choice.disk;
    if (job.load.disk) job.load.disk->most_arcs = setup.most_arcs;
    job.load.cut = is_edge_cut(choice.cut) ? setup.edge_cut : setup.cut;
  }
  job.output = "result";

  std::vector<ColumnSet> shares(setup.workers);
  job.on_rows = [&](WorkerId worker, ColumnSet rows) { shares[raw(worker)] = std::move(rows); };

  SimulatedJob done = simulate_job(cluster_of(setup), storage, job);
  Outcome outcome{std::move(done.report), done.trace};
  outcome.table = text_of(storage.map(job.output)->bytes());
  const Table rows = detail::Maker::make<Table>(detail::joined(std::move(shares)), nullptr);
  if (rows.size() == 0) return outcome;
  outcome.ids = ids_in(rows, "vertex");
  const std::string column = rows.names().at(1);
  std::vector<double> values = numbers_in(rows, column);
  if (job.plan && program_of(*job.plan).columns.at(0).holds_vertices) {
    std::map<std::string, double> places;
    for (const std::string& id : outcome.ids) places.emplace(id, places.size());
    values.clear();
    for (const std::string& id : ids_in(rows, column)) values.push_back(places.at(id));
  }
  for (std::size_t row = 0; row < rows.size(); ++row)
    outcome.values[outcome.ids[row]] = values[row];
  return outcome;
}

Outcome run_on_graph(const Setup& setup, const TestGraph& graph, const Plan& plan) {
  return run_on_files(setup, {{"graph", text_of_graph(graph)}}, {options_for(setup, graph), plan});
}

void for_each_shard(const Setup& setup, const TestGraph& graph,
                    const std::function<void(Messenger&, const Shard&)>& visit) {
  sim::FileSystem storage;
  storage.put("graph", bytes_of(text_of_graph(graph)));
  sim::simulate(cluster_of(setup), storage, [&](Runtime& runtime) {
    Messenger messenger(runtime);
    visit(messenger, load_shard(messenger, options_for(setup, graph)));
  });
}

namespace {

TestGraph generated(const Generator& generator, bool directed) {
  TestGraph graph{{}, directed};
  for (std::uint64_t piece = 0; piece < generator.pieces; ++piece) {
    generator.make(piece, [&](std::uint64_t source, std::uint64_t target) {
      const auto weight = static_cast<int>(graph.edges.size() % 9 + 1);
      graph.edges.push_back({std::to_string(source), std::to_string(target), weight});
    });
  }
  return graph;
}

}  // namespace

TestGraph kronecker(unsigned scale, unsigned edge_factor, bool directed) {
  return generated(kronecker_graph(scale, edge_factor, Random(1)), directed);
}

TestGraph road(unsigned side) { return generated(road_graph(side, Random(1)), false); }

std::string gzipped(const std::string& text) {
  std::string input = text;
  z_stream stream{};
  deflateInit2(&stream, 1, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY);
  std::string packed(deflateBound(&stream, input.size()) + 32, '\0');
  stream.next_in = reinterpret_cast<Bytef*>(input.data());
  stream.avail_in = static_cast<uInt>(input.size());
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = static_cast<uInt>(packed.size());
  const int status = deflate(&stream, Z_FINISH);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  check(status == Z_STREAM_END, "the text compresses in one call");
  return packed;
}

}  // namespace weft::testing
