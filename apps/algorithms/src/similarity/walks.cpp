// node2vec's walks, with a step for each batch of starts. A vertex keeps the walks that start at
// it.
#include <fmt/core.h>

#include <memory>

#include "require_within.hpp"
#include "similarity/batches.hpp"
#include "similarity/plain_methods.hpp"
#include "similarity/walkers.hpp"
#include "vertex_names.hpp"

namespace weft::algorithms::similarity {
namespace {

constexpr std::size_t walks_shown = 5;
/// On each worker.
constexpr double visits_per_step = 4e6;
/// So that the small runs of `check` take snapshots too.
constexpr std::uint32_t least_batches = 4;
constexpr std::uint64_t most_visits_per_start = 100'000'000;

/// Replaces white space, at which word2vec's tools would split a name. True if there was any.
bool replace_blanks(std::span<char> text) {
  const auto is_blank = [](char c) { return c == ' ' || (c >= '\t' && c <= '\r'); };
  const bool has_blank = std::ranges::any_of(text, is_blank);
  std::ranges::replace_if(text, is_blank, '_');
  return has_blank;
}

struct WalksProgram {
  /// Where each walk begins in this vector, where the last ends, and then the ids on the walks.
  using Value = std::vector<std::uint32_t>;
  struct Total {
    std::uint32_t batches = 0;
    /// 2 if any id needs more than 32 bits.
    std::uint32_t words_per_id = 1;
  };
  struct Workspace {
    std::unique_ptr<Walkers> walkers;
    std::unique_ptr<Batches> batches;
  };
  static constexpr CheckLimits check_limits{.max_vertices = 400};

  Walks options;
  bool reads_weights = options.weighted;
  bool needs_nonnegative_weights = options.weighted;

  Total total_for(const DistributedGraph& graph) const {
    const double visits =
        static_cast<double>(graph.vertex_count()) * options.walks * options.length;
    const auto id_of = [&](LocalId v) { return graph.id(v); };
    const std::uint32_t batches =
        Batches::count_for(graph, visits / graph.worker().count(), visits_per_step, 1 << 20);
    return {std::max(batches, least_batches),
            graph.reduce(1, std::uint64_t{0}, id_of, std::bit_or()) > UINT32_MAX ? 2U : 1U};
  }

  Value pack(const Walkers& walkers, std::size_t first_walk, const Total& total) const {
    std::size_t visits = 0;
    for (std::size_t w = 0; w < options.walks; ++w) visits += walkers.path(first_walk + w).size();
    Value words(options.walks + 1 + visits * total.words_per_id);
    words[0] = options.walks + 1;
    for (std::size_t w = 0; w < options.walks; ++w) {
      std::uint32_t next = words[w];
      for (const std::uint64_t id : walkers.path(first_walk + w)) {
        words[next++] = static_cast<std::uint32_t>(id);
        if (total.words_per_id == 2) words[next++] = static_cast<std::uint32_t>(id >> 32);
      }
      words[w + 1] = next;
    }
    return words;
  }
  template <class Visit>
  static void for_ids(const Value& words, std::size_t walk, const Total& total,
                      const Visit& visit) {
    for (std::size_t i = words[walk]; i < words[walk + 1]; i += total.words_per_id)
      visit(words[i] | (total.words_per_id == 2 ? std::uint64_t{words[i + 1]} << 32 : 0));
  }

  Value init(const Vertex& /*vertex*/) const { return {}; }
  bool step(Step<WalksProgram>& step) const {
    Workspace& own = step.workspace();
    Total& total = step.total();
    if (step.number() == 0) total = total_for(step.graph);
    if (!own.walkers) {
      own.walkers = std::make_unique<Walkers>(step.graph, options);
      own.batches = std::make_unique<Batches>(step.graph, total.batches);
    }
    const std::span<const LocalId> starts = own.batches->masters_in(step.number());
    own.walkers->run(starts);
    step.worker.executor().for_ranges(starts.size(), 256, Work{options.walks} * options.length,
                                      [&](std::size_t i, std::size_t end) {
                                        for (; i < end; ++i)
                                          step.value(starts[i]) =
                                              pack(*own.walkers, i * options.walks, total);
                                      });
    step.report(static_cast<double>(step.number() + 1) / total.batches,
                "fewer --walks or a lower --length is faster");
    return step.number() + 1 < total.batches;
  }
  /// A digest, by which `check` compares runs.
  std::uint64_t output(const Value& words) const {
    std::uint64_t digest = 0;
    for (const std::uint32_t word : words) digest = mix(digest + word + 1);
    return digest;
  }

  static constexpr bool concludes_without_edges = true;
  Summary conclude(const Ending<WalksProgram>& ending) const {
    const Worker& worker = ending.worker;
    const Total& total = ending.total();
    std::uint64_t steps = 0;
    std::uint64_t dead_ends = 0;
    const std::vector<LocalId> starts = masters_where(worker, ending.graph, [&](LocalId v) {
      for (std::size_t w = 0; w < options.walks; ++w) {
        const std::uint32_t length =
            (ending.value(v)[w + 1] - ending.value(v)[w]) / total.words_per_id;
        steps += length - 1;
        dead_ends += length < options.length ? 1 : 0;
      }
      return true;
    });
    Summary summary{{Figure::count("walks", ending.graph.vertex_count() * options.walks),
                     Figure::count("steps", worker.all_reduce(steps, std::plus())),
                     Figure::count("dead_ends", worker.all_reduce(dead_ends, std::plus()))}};

    const std::uint32_t rounds = ending.results.are_wanted() ? options.walks : 1;
    VertexNames names(worker, ending.graph, Work{4} * rounds * options.length,
                      [&](LocalId v, const auto& add) {
                        for (std::size_t w = 0; w < rounds; ++w)
                          for_ids(ending.value(v), w, total, add);
                      });
    bool had_blanks = false;
    worker.executor().run(names.characters().size(),
                          [&] { had_blanks = replace_blanks(names.characters()); });
    if (worker.all_reduce(had_blanks, std::logical_or()))
      summary.warnings.emplace_back("some names have white space, which the walks show as \"_\"");
    // Training goes best if the walks of one vertex lie far apart.
    TableWriter& table = ending.results.table("", {{"walk"}}, walks_shown);
    for (std::size_t w = 0; w < rounds; ++w) {
      table.add_rows(starts, Work{20} * options.length, [&](LocalId v, RowWriter& rows) {
        std::string line;
        for_ids(ending.value(v), w, total,
                [&](std::uint64_t id) { (line += names.of_id(id)) += ' '; });
        line.pop_back();
        rows.add(line);
      });
    }
    return summary;
  }

  std::string check_end(const WholeState<WalksProgram>& state) const {
    std::vector<std::vector<Path>> walks(state.size());
    for (std::size_t v = 0; v < state.size(); ++v) {
      for (std::size_t w = 0; !state.values[v].empty() && w < options.walks; ++w) {
        Path& path = walks[v].emplace_back();
        for_ids(state.values[v], w, state.total, [&](std::uint64_t id) { path.push_back(id); });
      }
    }
    return judge_walks(state, options, walks);
  }
};

}  // namespace
}  // namespace weft::algorithms::similarity

namespace weft {

Description Walks::describe() {
  return {.name = "walks",
          .summary = "Write node2vec's random walks, for word2vec",
          .options = {{"--length", &length, "The vertices of a walk, with its start"},
                      {"--walks", &walks, "Walks from each vertex"},
                      {"--p", &p, "Divides the weight of a step back"},
                      {"--q", &q, "Divides the weight of a step away from the vertex before"},
                      {"--weighted", &weighted, "Follow edges in proportion to their weights"}}};
}

Plan Walks::plan(const Request& request) const {
  using namespace algorithms;
  require_within("--length", length, 1, 1'000'000);
  require_within("--walks", walks, 1, 1'000'000);
  require_within("--walks times --length", 1.0 * walks * length, 1,
                 similarity::most_visits_per_start);
  require_within("--p", p, 1e-6, 1e6);
  require_within("--q", q, 0.01, 100);
  if (request.iterations)
    throw InputError("walks takes --length and --walks; leave --iterations out");
  return similarity::WalksProgram{*this};
}

}  // namespace weft
