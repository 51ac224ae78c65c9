// FastRP: start with a sparse random vector at each vertex, average over the neighbours again and
// again, and add up the results, each scaled to length 1 and weighted.
//
// The columns do not mix, so a step takes one block of them, a cache line wide, through all
// iterations. The lengths need all columns, so every block is taken twice: first to measure, and
// then to add. That needs room for two blocks, where one pass would need twice the whole result.
#include <fmt/core.h>

#include <charconv>
#include <cmath>
#include <optional>

#include "require_within.hpp"
#include "similarity/ordered_rows.hpp"
#include "similarity/plain_methods.hpp"
#include "weft/core/stages.hpp"

namespace weft::algorithms::similarity {
namespace {

constexpr std::size_t block_width = 16;
constexpr std::size_t most_iterations = 32;
using Block = std::array<float, block_width>;

/// Half the entries are 0, and the others are 1 or -1.
Block random_block(std::uint64_t seed, std::uint64_t id, std::size_t block) {
  static constexpr std::array<float, 4> entries{0, 1, -1, 0};
  const std::uint64_t bits = mix(mix(seed + id) + block);
  Block drawn;
  for (std::size_t i = 0; i < block_width; ++i) drawn[i] = entries[bits >> (2 * i) & 3];
  return drawn;
}

Block mean_of_neighbors(const OrderedRows& rows, LocalId master, const Block* blocks) {
  const std::uint64_t first = rows.first(master);
  const std::uint64_t end = rows.end(master);
  const LocalId* const targets = rows.targets.data();
  Block sum{};
  const auto add = [&](std::uint64_t arc, float share) {
    prefetch(&blocks[raw(targets[arc + OrderedRows::padding])]);
    const Block& term = blocks[raw(targets[arc])];
    for (std::size_t i = 0; i < block_width; ++i) sum[i] += share * term[i];
  };
  if (rows.shares.empty()) {
    const float share = 1 / static_cast<float>(std::max<std::uint64_t>(1, end - first));
    for (std::uint64_t arc = first; arc < end; ++arc) add(arc, share);
  } else {
    double before = 0;
    for (std::uint64_t arc = first; arc < end; before = rows.shares[arc++])
      add(arc, static_cast<float>(rows.shares[arc] - before));
  }
  return sum;
}

float squared_length(const Block& block) {
  std::array<float, 4> sums{};
  for (std::size_t i = 0; i < block_width; ++i) sums[i % 4] += block[i] * block[i];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

struct EmbedProgram {
  /// The vector in whole blocks, and then the squared length of each iteration's. The last step
  /// cuts it to the dimension.
  using Value = std::vector<float>;
  struct Total {
    std::uint64_t seed = 0;
    std::uint64_t zero_vectors = 0;
  };
  struct Workspace {
    std::optional<OrderedRows> rows;
    Array<Block> now;
    Array<Block> next;
  };
  static constexpr const char* column = "vector";
  static constexpr CheckLimits check_limits{.max_vertices = 500};

  Embed options;
  /// From that of the random vectors. The last is not 0.
  std::vector<double> weights;
  std::size_t blocks = (options.dimension + block_width - 1) / block_width;
  bool reads_weights = options.weighted;
  bool needs_nonnegative_weights = options.weighted;

  Value init(const Vertex& /*vertex*/) const {
    return Value(blocks * block_width + weights.size());
  }

  Block first_block(const OrderedRows& rows, LocalId master, std::uint64_t seed,
                    std::size_t block) const {
    Block drawn = random_block(seed, rows.id(master), block);
    for (std::size_t i = options.dimension - block * block_width; i < block_width; ++i)
      drawn[i] = 0;
    if (options.normalization == 0) return drawn;
    const std::uint64_t degree = std::max<std::uint64_t>(1, rows.end(master) - rows.first(master));
    const float scale =
        std::pow(static_cast<float>(degree), static_cast<float>(options.normalization));
    for (float& entry : drawn) entry *= scale;
    return drawn;
  }

  /// What an iteration's vector is multiplied by, once it is measured.
  float scale_of(const Value& value, std::size_t iteration) const {
    const float square = value[blocks * block_width + iteration];
    return square > 0 ? static_cast<float>(weights[iteration]) / std::sqrt(square) : 0;
  }

  /// Calls `take(value, iteration, block)` for those of the first `iterations` that have a weight.
  template <class Take>
  void iterate(Step<EmbedProgram>& step, std::size_t block, std::size_t iterations,
               const Take& take) const {
    Workspace& own = step.workspace();
    const std::uint64_t seed = step.total().seed;
    for (std::size_t iteration = 0; iteration < iterations; ++iteration) {
      if (iteration > 0) step.graph.share(own.now);
      const bool is_taken = weights[iteration] != 0;
      step.graph.for_ranges(3, [&](unsigned /*lane*/, std::uint32_t v, std::uint32_t end) {
        for (; v < end; ++v) {
          if (is_taken && v + 8 < end) {
            const Value& later = step.value(LocalId{v + 8});
            prefetch(&later[block * block_width]);
            prefetch(&later[(block + 1) * block_width - 1]);
            prefetch(&later[blocks * block_width]);
          }
          const Block found = iteration == 0
                                  ? first_block(*own.rows, LocalId{v}, seed, block)
                                  : mean_of_neighbors(*own.rows, LocalId{v}, own.now.data());
          if (iteration + 1 < iterations) own.next[v] = found;
          if (is_taken) take(step.value(LocalId{v}), iteration, found);
        }
      });
      own.now.swap(own.next);
    }
  }

  /// The last iteration is kept as it is measured, so the second pass can stop before it.
  void measure(Step<EmbedProgram>& step, std::size_t block) const {
    iterate(step, block, weights.size(),
            [&](Value& value, std::size_t iteration, const Block& found) {
              value[blocks * block_width + iteration] += squared_length(found);
              if (iteration + 1 == weights.size())
                std::ranges::copy(found, &value[block * block_width]);
            });
    if (block + 1 < blocks) return;
    step.graph.for_each(blocks, [&](LocalId v) {
      const float scale = scale_of(step.value(v), weights.size() - 1);
      for (float& entry : std::span(step.value(v)).first(blocks * block_width)) entry *= scale;
    });
  }

  void add_earlier_iterations(Step<EmbedProgram>& step, std::size_t block) const {
    std::size_t iterations = weights.size() - 1;
    while (iterations > 0 && weights[iterations - 1] == 0) --iterations;
    iterate(step, block, iterations, [&](Value& value, std::size_t iteration, const Block& found) {
      const float scale = scale_of(value, iteration);
      float* const sum = &value[block * block_width];
      for (std::size_t i = 0; i < block_width; ++i) sum[i] += scale * found[i];
    });
  }

  bool step(Step<EmbedProgram>& step) const {
    Workspace& own = step.workspace();
    if (!own.rows) {
      own.rows.emplace(step.graph, options.weighted);
      own.now.resize(step.graph.size());
      own.next.resize(step.graph.size());
      step.total().seed = step.worker.random("embed").next();
    }
    if (step.number() < blocks)
      measure(step, step.number());
    else
      add_earlier_iterations(step, step.number() - blocks);
    step.report(static_cast<double>(step.number() + 1) / static_cast<double>(2 * blocks),
                "a lower --dimension is faster");
    if (step.number() + 1 < 2 * blocks) return true;
    const auto finish = [&](LocalId v) -> std::uint64_t {
      Value& value = step.value(v);
      value.resize(options.dimension);
      if (std::ranges::any_of(value, [](float entry) { return entry != 0; })) return 0;
      std::ranges::fill(value, 0);  // Some may be -0.
      return 1;
    };
    step.total().zero_vectors = step.graph.reduce(2, std::uint64_t{0}, finish, std::plus());
    return false;
  }
  Value output(const Value& value) const { return value; }

  Summary summarize(const Total& total) const {
    Summary summary{{Figure::count("zero_vectors", total.zero_vectors)}};
    if (total.zero_vectors > 0) {
      summary.warnings.push_back(fmt::format(
          "{} of the vectors are all zeros, as at a vertex whose paths end too soon; try "
          "--undirected or --self-weight",
          total.zero_vectors));
    }
    return summary;
  }

  std::string check_end(const WholeState<EmbedProgram>& state) const {
    Vectors random(state.size());
    for (std::size_t v = 0; v < state.size(); ++v) {
      for (std::size_t i = 0; i < options.dimension; ++i)
        random[v].push_back(
            random_block(state.total.seed, state.ids[v], i / block_width)[i % block_width]);
    }
    const Vectors right = plain_embedding(state, std::move(random), options.normalization, weights);
    double tolerance = 0;
    for (const double weight : weights) tolerance += 1e-4 * std::abs(weight);
    for (std::size_t v = 0; v < state.size(); ++v) {
      const auto is_near = [&](double a, double b) { return std::abs(a - b) <= tolerance; };
      if (!std::ranges::equal(state.values[v], right[v], is_near))
        return fmt::format("vertex {} has another vector than whole matrices give", state.ids[v]);
    }
    return "";
  }
};

std::vector<double> weights_of(const Embed& options) {
  require_within("--self-weight", options.self_weight, -1e6, 1e6);
  std::vector<double> weights{options.self_weight};
  const std::string& text = options.iteration_weights;
  for (std::size_t begin = 0, end = 0; begin <= text.size(); begin = end + 1) {
    end = std::min(text.find(',', begin), text.size());
    while (begin < end && text[begin] == ' ') ++begin;
    const auto [last, error] = std::from_chars(&text[begin], &text[end], weights.emplace_back());
    if (error != std::errc() || last != &text[end]) {
      throw InputError(fmt::format(
          "--iteration-weights takes numbers with commas between them, such as 0,1,1, not \"{}\"",
          text));
    }
    require_within("each of --iteration-weights", weights.back(), -1e6, 1e6);
  }
  require_within("the count of --iteration-weights", static_cast<double>(weights.size() - 1), 1,
                 most_iterations);
  while (!weights.empty() && weights.back() == 0) weights.pop_back();
  if (weights.empty()) throw InputError("--iteration-weights and --self-weight are all 0");
  return weights;
}

}  // namespace
}  // namespace weft::algorithms::similarity

namespace weft {

Description Embed::describe() {
  return {.name = "embed",
          .summary = "Give each vertex a vector, by fast random projection",
          .options = {
              {"--dimension", &dimension, "The entries of a vector"},
              {"--iteration-weights", &iteration_weights,
               "The weights of what lies one step away, two steps, and so on"},
              {"--self-weight", &self_weight, "The weight of a vertex's own random vector"},
              {"--normalization", &normalization,
               "Scale each random vector by its vertex's degree to this power"},
              {"--weighted", &weighted, "Count neighbours in proportion to their edges' weights"}}};
}

Plan Embed::plan(const Request& request) const {
  using namespace algorithms;
  require_within("--dimension", dimension, 1, 4096);
  require_within("--normalization", normalization, -1, 1);
  if (request.iterations)
    throw InputError(
        "embed has an iteration for each of --iteration-weights; leave --iterations out");
  return similarity::EmbedProgram{*this, similarity::weights_of(*this)};
}

}  // namespace weft
