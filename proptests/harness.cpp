#include "harness.hpp"

#include <zlib.h>

#include <sstream>

#include "weft/apps/choice.hpp"
#include "weft/apps/simulated_job.hpp"
#include "weft/core/check.hpp"
#include "weft/core/generate.hpp"

namespace weft::testing {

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
             << (setup.engine.kind ? engine_names.name(*setup.engine.kind) : "(default)");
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
  if (job.bound) {
    const Choice choice = choose_engine(*job.bound, setup.engine);
    job.engine = choice.options;
    job.load.disk = choice.disk;
    if (job.load.disk) job.load.disk->most_arcs = setup.most_arcs;
    job.load.cut = is_edge_cut(choice.cut) ? setup.edge_cut : setup.cut;
  }
  job.output = "result";

  SimulatedJob done = simulate_job(cluster_of(setup), storage, job);
  Outcome outcome{std::move(done.report), done.trace};
  outcome.table = text_of(storage.map(job.output)->bytes());
  std::istringstream rows(outcome.table);
  std::string row;
  std::vector<std::string> cells;
  for (std::getline(rows, row); std::getline(rows, row);) {
    const std::size_t last = row.rfind(job.format == TableFormat::csv ? ',' : '\t');
    outcome.ids.push_back(row.substr(0, last));
    cells.push_back(row.substr(last + 1));
  }
  const bool holds_vertices = job.bound && job.bound->program.output_is_vertex;
  std::map<std::string, double> places;
  for (std::size_t i = 0; holds_vertices && i < cells.size(); ++i)
    places[outcome.ids[i]] = static_cast<double>(i);
  for (std::size_t i = 0; i < cells.size(); ++i)
    outcome.values[outcome.ids[i]] = holds_vertices ? places.at(cells[i]) : std::stod(cells[i]);
  return outcome;
}

Outcome run_on_graph(const Setup& setup, const TestGraph& graph, const Bound& bound) {
  return run_on_files(setup, {{"graph", text_of_graph(graph)}}, {options_for(setup, graph), bound});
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
