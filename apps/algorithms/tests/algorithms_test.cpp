// The built-in algorithms, as a caller of the library meets them.
#include "weft/algorithms.hpp"

#include "places.hpp"
#include "weft/weft.hpp"

namespace weft::testing {
namespace {

bool is_same(const Table& a, const Table& b, const Folder& folder) {
  a.save(folder.path("a.tsv"));
  b.save(folder.path("b.tsv"));
  return a.size() > 0 && folder.read("a.tsv") == folder.read("b.tsv");
}

struct Rows {
  Rows() {
    for (std::uint64_t i = 0; i < 900; ++i) {
      sources.push_back(i * i % 83);
      targets.push_back(i * 7 % 101);
      weights.push_back(static_cast<double>(i % 5 + 1));
      text += std::to_string(sources[i]) + ' ' + std::to_string(targets[i]) + ' ' +
              std::to_string(i % 5 + 1) + '\n';
    }
  }

  Ids sources;
  Ids targets;
  Reals weights;
  std::string text;
};

TEST_CASE("each analytics program gives on a shared graph what it gives on a load of its own") {
  const Folder folder;
  const Rows rows;
  const std::string path = folder.write("g.txt", rows.text);
  const std::vector<AnyAlgorithm> algorithms{PageRank{},
                                             Components{},
                                             Sssp{4},
                                             PageRank{.weighted = true, .source = 4},
                                             Bfs{4},
                                             StrongComponents{},
                                             Triangles{},
                                             Clustering{},
                                             LabelPropagation{},
                                             KCore{},
                                             Diameter{},
                                             Leiden{},
                                             Betweenness{.weighted = true},
                                             Closeness{},
                                             Hits{},
                                             Degree{},
                                             SpanningForest{},
                                             Similar{},
                                             Embed{.dimension = 3}};
  for (const Context& context : contexts()) {
    Graph graph = context.graph(rows.sources, rows.targets, rows.weights);
    for (int turn = 0; turn < 2; ++turn) {
      for (const AnyAlgorithm& algorithm : algorithms)
        CHECK_MESSAGE(is_same(graph.run(algorithm), context.run(algorithm, path), folder),
                      algorithm.description.name);
    }
    CHECK(graph.run(Color{}).figure("colors") > 2);
    CHECK(graph.run(Components{}).figure("largest") == 101);
    CHECK_REFUSED(graph.run(Bfs{}), "needs a vertex for its option --source");
    CHECK_REFUSED(graph.run(Bfs{"x"}), "no vertex \"x\"");
    CHECK_REFUSED(graph.run(PageRank{.damping = 2}), "--damping");
    CHECK_REFUSED(context.graph(Ids{1}, Ids{2}, Reals{-1}).run(Sssp{1}), "negative");
  }
}

TEST_CASE("a search takes several sources, and a target only one vertex") {
  for (const Context& context : contexts()) {
    Graph graph = context.graph(Ids{1, 2, 3, 9}, Ids{2, 3, 4, 3}, Reals{1, 5, 1, 2});
    CHECK(column_of<double>(graph.run(Sssp{.source = {9, 1}}), "distance") == Reals{0, 1, 2, 3, 0});
    CHECK(column_of<double>(
              graph.run(Bfs{.source = std::vector<std::string>{"3", "1"}, .paths = true}),
              "distance")[3] == 1);
    const Table path = graph.run(Sssp{.source = {"1", 9}, .target = 4});
    CHECK(column_of<std::uint64_t>(path, "vertex") == Ids{9, 3, 4});
    CHECK(column_of<std::uint64_t>(graph.run(Neighborhood{.source = 3, .direction = "in"}),
                                   "source") == Ids{2, 9});
    const Reals ranks =
        column_of<double>(graph.run(PageRank{.source = VertexOption{1, 9}}), "rank");
    CHECK((ranks.front() > 0.1 && ranks.front() == ranks.back()));
    CHECK_REFUSED(graph.run(Bfs{.source = 1, .target = VertexOption{2, 3}}), "takes one vertex");
    CHECK_REFUSED(graph.run(Bfs{.source = Ids{}}), "needs a vertex for its option --source");
  }
}

TEST_CASE("a model comes as tables, and recommends once it is saved") {
  const Folder folder;
  const Rows rows;
  const std::string path = folder.write("ratings.txt", rows.text);
  for (const Context& context : contexts()) {
    Graph graph = context.graph(rows.sources, rows.targets, rows.weights);
    const Table model = graph.run(Als{.rank = 3});
    CHECK(model.table_names() == Texts{"users", "items", "rated", "fitting", "model"});
    CHECK(model.table("items").column<std::uint64_t>("item")[100] == 100);
    CHECK_REFUSED(graph.subgraph({.edges = "weight > 9"}).run(Svd{}), "the graph has none");
    CHECK(model.table("items").vector<float>("factor", 0).size() == 3);
    CHECK(model.figure("train_rmse") ==
          doctest::Approx(context.run(Als{.rank = 3}, path).figure("train_rmse")));
    model.save(folder.path("model"));
    const Table best = context.run(Recommend{.top = 2}, folder.path("model"));
    CHECK(best.size() == 2 * model.table("users").size());
    CHECK(best.column<float>("score")[0] >= best.column<float>("score")[1]);
    CHECK(graph.run(Svd{.rank = 2}).table("values").size() == 2);
    CHECK(graph.run(Lda{.topics = 2}, {.iterations = 3}).figure("tokens") == 2700);
    CHECK(graph.run(PageRank{}).size() == 101);
  }
}

TEST_CASE("a split of a shared graph is that of its file, and leaves the graph whole") {
  const Folder folder;
  const Rows rows;
  const std::string path = folder.write("ratings.txt", rows.text);
  const Als als{.rank = 3, .implicit = true, .hold_out = 0.2, .top = 5};
  for (const Context& context : contexts()) {
    Graph graph = context.graph(rows.sources, rows.targets, rows.weights);
    const Table model = graph.run(als);
    // The share is of distinct pairs, and some repeat.
    CHECK(static_cast<double>(model.table("rated").size()) == doctest::Approx(720).epsilon(0.02));
    CHECK(model.figure("ndcg_at_5") == context.run(als, path).figure("ndcg_at_5"));
    CHECK(graph.run(Als{.rank = 3}).table("rated").size() == 900);
  }
}

TEST_CASE("inference runs on its files, and not on a graph") {
  const Folder folder;
  const std::string path =
      folder.write("m.uai", "MARKOV\n2\n2 2\n2\n1 0\n2 0 1\n2\n1 3\n4\n1 0 0 1\n");
  for (const Context& context : contexts()) {
    const Table marginals = context.run(BeliefPropagation{}, path);
    CHECK(column_of<std::uint64_t>(marginals, "variable") == Ids{0, 0, 1, 1});
    CHECK(marginals.column<double>("probability")[3] == doctest::Approx(0.75).epsilon(1e-3));
    CHECK_REFUSED(context.graph(Ids{1}, Ids{2}).run(Gibbs{}), "Context::run");
  }
}

TEST_CASE("check takes an algorithm") {
  CHECK(weft::check(Color{}, {.engine = "locking", .seeds = 10}).violations == 0);
  CHECK(weft::check(Color{}, {.engine = "async", .properties = {"serializable"}, .seeds = 10})
            .violations > 0);
}

TEST_CASE("check searches orders") {
  CheckOptions options{.engine = "locking", .search = "exhaustive"};
  const CheckResult whole = weft::check(Color{}, options);
  CHECK((whole.complete && whole.violations == 0));
  options.bounds.schedules = 2;
  CHECK(!weft::check(Color{}, options).complete);
  const CheckResult racing = weft::check(Color{}, {.engine = "async",
                                                   .properties = {"serializable"},
                                                   .seeds = 5,
                                                   .search = "pct",
                                                   .depth = 2,
                                                   .workers = 3});
  CHECK(racing.report.find("priorities of depth 2") != std::string::npos);
  CHECK_THROWS_AS(weft::check(Color{}, {.search = "pct", .depth = 0}), InputError);
}

}  // namespace
}  // namespace weft::testing
