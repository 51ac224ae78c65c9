// Each vertex's best matches by common neighbours, with a step for each batch of vertices. A worker
// searches only among its own masters, so it needs no other worker's rows:
//
//   question   from a vertex to the master of each neighbour, and on to that neighbour's ghosts
//   answer     from each worker that heard the question, with its best matches, for merging
#include <fmt/core.h>

#include <memory>

#include "addresses.hpp"
#include "exact.hpp"
#include "require_within.hpp"
#include "similarity/batches.hpp"
#include "similarity/plain_methods.hpp"
#include "vertex_names.hpp"

namespace weft::algorithms::similarity {
namespace {

constexpr std::size_t most_matches_shown = 30;
constexpr std::size_t queries_per_task = 32;
/// Of two edges, and before any pruning.
constexpr double paths_per_step = 5e8;

struct Question {
  Address asker;
  Query query;
};

/// A worker's index, and its threads' searches.
class Searches {
 public:
  Searches(const DistributedGraph& graph, Measure measure, const Similar& options)
      : index(graph, options.max_degree == 0 ? UINT32_MAX : options.max_degree),
        worker_(graph.worker()),
        measure_(measure),
        top_(options.top),
        searches_(worker_.executor().threads()) {
    const auto paths_through = [&](LocalId v) {
      return index.is_listed(v) ? std::pow(index.degrees[raw(v)], 2) : 0.0;
    };
    paths = graph.reduce(1, 0.0, paths_through, std::plus());
    const double arcs = worker_.all_reduce(static_cast<double>(graph.arcs()), std::plus());
    mean_list_ = static_cast<Work>(paths / (arcs + 1) / worker_.count()) + 1;
  }

  /// Calls `visit(i, search)` in tasks, for each `i` below `count`, which has `lists(i)` lists.
  template <class Lists, class Visit>
  void run(std::size_t count, const Lists& lists, const Visit& visit) {
    const auto end = [&](std::size_t task) {
      return std::min(count, (task + 1) * queries_per_task);
    };
    const auto cost = [&](std::size_t task) {
      Work work = 0;
      for (std::size_t i = task * queries_per_task; i < end(task); ++i)
        work += 20 + lists(i) * std::min<Work>(mean_list_, 8 * (top_ + lists(i)));
      return work;
    };
    worker_.run_in_lanes((count + queries_per_task - 1) / queries_per_task, cost,
                         [&](std::size_t task, unsigned lane) {
                           if (!searches_[lane])
                             searches_[lane] =
                                 std::make_unique<OverlapSearch>(index, measure_, top_);
                           for (std::size_t i = task * queries_per_task; i < end(task); ++i)
                             visit(i, *searches_[lane]);
                         });
  }

  const OverlapIndex index;
  /// Of two edges, in the whole graph.
  double paths = 0;

 private:
  const Worker& worker_;
  Measure measure_;
  std::uint32_t top_;
  Work mean_list_ = 1;
  std::vector<std::unique_ptr<OverlapSearch>> searches_;
};

struct SimilarProgram {
  using Value = std::vector<Match>;
  /// The count of batches.
  using Total = std::uint32_t;
  struct Workspace {
    std::unique_ptr<Searches> searches;
    std::unique_ptr<Batches> batches;
  };
  static constexpr bool needs_undirected = true;
  static constexpr CheckLimits check_limits{.max_vertices = 500};

  Similar options;
  Measure measure;

  Value init(const Vertex& /*vertex*/) const { return {}; }
  bool step(Step<SimilarProgram>& step) const {
    const DistributedGraph& graph = step.graph;
    auto& [searches, batches] = step.workspace();
    if (!searches) {
      searches = std::make_unique<Searches>(graph, measure, options);
      // Every worker may hear every question of a batch, and should hold no more than its edges.
      if (step.number() == 0) {
        step.total() = std::max(Batches::count_for(graph, searches->paths, paths_per_step, 4096),
                                4 * step.worker.count() - 3);
      }
      batches = std::make_unique<Batches>(graph, step.total());
    }
    if (step.worker.count() == 1)
      search_alone(step, *searches, batches->masters_in(step.number()));
    else
      search_together(step, *searches, batches->masters_in(step.number()));
    step.report(static_cast<double>(step.number() + 1) / step.total(),
                options.max_degree == 0 ? "--max-degree 1000 skips hubs as common neighbours"
                                        : "a lower --max-degree is faster");
    return step.number() + 1 < step.total();
  }

  void search_alone(Step<SimilarProgram>& step, Searches& searches,
                    std::span<const LocalId> batch) const {
    const auto degree = [&](std::size_t i) { return searches.index.degrees[raw(batch[i])]; };
    searches.run(batch.size(), degree, [&](std::size_t i, OverlapSearch& search) {
      for_distinct_neighbors(step.graph, batch[i], [&](LocalId v) { search.add_neighbor(v); });
      step.value(batch[i]) = search.find({step.graph.id(batch[i]), degree(i)});
    });
  }

  void search_together(Step<SimilarProgram>& step, Searches& searches,
                       std::span<const LocalId> batch) const {
    const DistributedGraph& graph = step.graph;
    Executor& executor = step.worker.executor();
    DistributedGraph::Mail<Question> mail;
    executor.run(4 * graph.arcs() / step.total(), [&, self = step.worker.index()] {
      for (const LocalId v : batch) {
        const Question question{{self, v}, {graph.id(v), searches.index.degrees[raw(v)]}};
        for_distinct_neighbors(graph, v, [&](LocalId other) {
          if (searches.index.is_listed(other)) mail.emplace_back(other, question);
        });
      }
    });
    mail = graph.send(std::move(mail));
    DistributedGraph::Mail<Question> at_ghosts = graph.send_to_ghosts(mail);
    Array<std::pair<LocalId, Question>> heard;
    std::vector<std::size_t> firsts;
    executor.run(12 * (mail.size() + at_ghosts.size()), [&] {
      heard.assign(mail.begin(), mail.end());
      heard.insert(heard.end(), at_ghosts.begin(), at_ghosts.end());
      release(mail);
      release(at_ghosts);
      radix_sort(heard, [](const auto& one) { return one.second.query.id; });
      for (std::size_t i = 0; i < heard.size(); ++i) {
        if (i == 0 || heard[i].second.asker != heard[i - 1].second.asker) firsts.push_back(i);
      }
      firsts.push_back(heard.size());
    });

    std::vector<Value> found(firsts.size() - 1);
    const auto lists = [&](std::size_t i) { return firsts[i + 1] - firsts[i]; };
    searches.run(found.size(), lists, [&](std::size_t i, OverlapSearch& search) {
      for (std::size_t j = firsts[i]; j < firsts[i + 1]; ++j) search.add_neighbor(heard[j].first);
      found[i] = search.find(heard[firsts[i]].second.query);
    });

    std::vector<DistributedGraph::Mail<Value>> outgoing(step.worker.count());
    executor.run(4 * found.size(), [&] {
      for (std::size_t i = 0; i < found.size(); ++i) {
        const Address asker = heard[firsts[i]].second.asker;
        if (!found[i].empty())
          outgoing[asker.worker].emplace_back(asker.master, std::move(found[i]));
      }
    });
    const DistributedGraph::Mail<Value> answers = step.worker.exchange(std::move(outgoing));
    executor.run(40 * answers.size(), [&] {
      Value merged;
      for (const auto& [v, matches] : answers) {
        merged.clear();
        std::ranges::merge(step.value(v), matches, std::back_inserter(merged), Match::is_better);
        merged.resize(std::min<std::size_t>(merged.size(), options.top));
        step.value(v) = merged;
      }
    });
  }

  float output(const Value& matches) const { return matches.empty() ? 0 : matches.front().score; }

  static constexpr bool concludes_without_edges = true;
  Summary conclude(const Ending<SimilarProgram>& ending) const {
    std::uint64_t pairs = 0;
    const std::vector<LocalId> matched = masters_where(ending.worker, ending.graph, [&](LocalId v) {
      pairs += ending.value(v).size();
      return !ending.value(v).empty();
    });
    const Work rows_each = 1 + pairs / (matched.size() + 1);
    const VertexNames names(ending.worker, ending.graph, 10 * rows_each,
                            [&](LocalId v, const auto& add) {
                              for (const Match& match : ending.value(v)) add(match.other);
                            });
    TableWriter& table = ending.results.table(
        "", {Heading::of_ids("vertex"), Heading::of_ids("other"), {"score", ColumnType::float32}},
        std::max<std::size_t>(1, most_matches_shown / options.top));
    pairs = ending.worker.all_reduce(pairs, std::plus());
    table.add_rows(matched, 100 * (1 + pairs / (ending.graph.vertex_count() + 1)),
                   [&](LocalId v, RowWriter& rows) {
                     for (const Match& match : ending.value(v))
                       rows.add(names.of_master(v), names.of_id(match.other), match.score);
                   });
    return {{Figure::count("pairs", pairs)}};
  }

  std::string check_end(const WholeState<SimilarProgram>& state) const {
    return judge_matches(state, measure, options, state.values);
  }
};

Measure measure_named(const std::string& name) {
  if (name == "jaccard") return Measure::jaccard;
  if (name == "cosine") return Measure::cosine;
  if (name == "adamic-adar") return Measure::adamic_adar;
  throw InputError(
      fmt::format("--measure must be jaccard, cosine or adamic-adar, not \"{}\"", name));
}

}  // namespace
}  // namespace weft::algorithms::similarity

namespace weft {

Description Similar::describe() {
  return {
      .name = "similar",
      .summary = "List the vertices most like each, by their common neighbours",
      .options = {{"--measure", &measure, "jaccard, cosine or adamic-adar"},
                  {"--top", &top, "Rows for each vertex"},
                  {"--max-degree", &max_degree,
                   "Skip common neighbours that have more neighbours than this; 0 skips none"}}};
}

Plan Similar::plan(const Request& request) const {
  using namespace algorithms;
  require_within("--top", top, 1, 1'000'000);
  return exact(similarity::SimilarProgram{*this, similarity::measure_named(measure)}, request);
}

}  // namespace weft
