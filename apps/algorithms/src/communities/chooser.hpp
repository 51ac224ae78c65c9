// Finds the neighbouring set that is worth most to a vertex: the weight of its edges into the set,
// less the price of the set's volume. A long row is added up in a table with an entry for each
// label. A short one compares all pairs of its labels, which needs no table and no branches.
#pragma once

#include <algorithm>
#include <bit>
#include <span>

#include "communities/draft.hpp"
#include "weft/core/stages.hpp"

namespace weft::algorithms::communities {

struct Choice {
  /// Of the best set other than its own, or none unless that is worth more than 0.
  std::uint32_t label;
  double worth;
  /// The weight of the vertex's edges into that set, and into its own, loops aside.
  double links;
  double own_links;
};

/// As `admits`, for all neighbours.
struct Anyone {
  bool operator()(std::uint32_t /*replica*/) const { return true; }
};

/// One thread's.
class Chooser {
 public:
  /// Counts only the neighbours that it `admits`.
  template <class Admits>
  [[gnu::always_inline]] Choice choose(const Level& level, const Draft& draft, std::uint32_t v,
                                       Admits admits) {
    const Edges edges{v, level.graph.targets(LocalId{v}), level.graph.target_weights(LocalId{v}),
                      level.price(v)};
    if (edges.row.empty()) return {no_label, 0, 0, 0};
    if (edges.row.size() <= 4) return by_pairs<4>(draft, edges, admits);
    if (edges.row.size() <= 8) return by_pairs<8>(draft, edges, admits);
    return by_table(draft, edges, admits);
  }

 private:
  struct Edges {
    std::uint32_t vertex;
    std::span<const LocalId> row;
    RowWeights weights;
    double price;
  };
  using Pair [[gnu::vector_size(16)]] = double;

  static double if_true(bool condition, double value) {
    return std::bit_cast<double>(std::bit_cast<std::uint64_t>(value) &
                                 (0 - std::uint64_t{condition}));
  }

  /// The row is padded to `width` with its last neighbour, at no weight.
  template <std::size_t width, class Admits>
  static Choice by_pairs(const Draft& draft, const Edges& edges, Admits admits) {
    const auto label_of = draft.labels();
    const std::uint32_t own = label_of(edges.vertex);
    std::array<std::uint32_t, width> labels;
    std::array<double, width> weights;
    double own_links = 0;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < width; ++i) {
      const std::size_t place = std::min(i, edges.row.size() - 1);
      const std::uint32_t other = raw(edges.row[place]);
      labels[i] = label_of(other);
      const bool counts = (place == i) & (other != edges.vertex) & admits(other);
      own_links += if_true(counts & (labels[i] == own), edges.weights[place]);
      weights[i] = if_true(counts & (labels[i] != own), edges.weights[place]);
    }
    std::array<double, width> links;
    std::array<double, width> worths;
    Pair most{};
#pragma GCC unroll 4
    for (std::size_t i = 0; i < width; i += 2) {
      const Pair two{static_cast<double>(labels[i]), static_cast<double>(labels[i + 1])};
      Pair sums{};
#pragma GCC unroll 8
      for (std::size_t j = 0; j < width; ++j)
        sums += two == static_cast<double>(labels[j]) ? Pair{weights[j], weights[j]} : Pair{};
      const Pair worth =
          sums - edges.price * Pair{draft.volume(labels[i]), draft.volume(labels[i + 1])};
      most = worth > most ? worth : most;
      links[i] = sums[0];
      links[i + 1] = sums[1];
      worths[i] = worth[0];
      worths[i + 1] = worth[1];
    }
    const double best = std::max(most[0], most[1]);
    unsigned winners = 1U << (width - 1);
#pragma GCC unroll 8
    for (std::size_t i = 0; i < width; ++i) winners |= unsigned{worths[i] >= best} << i;
    const int first = std::countr_zero(winners);
    const bool is_found = (best > 0) & (links[first] > 0);
    return {is_found ? labels[first] : no_label, if_true(is_found, best), links[first], own_links};
  }

  template <class Admits>
  [[gnu::noinline]] Choice by_table(const Draft& draft, const Edges& edges, Admits admits) {
    const std::uint32_t vertex = edges.vertex;
    const std::span<const LocalId> row = edges.row;
    const RowWeights weights = edges.weights;
    if (links_.size() < draft.label_count()) links_.resize(draft.label_count(), 0.0);
    if (met_.size() < row.size()) met_.resize(2 * row.size());
    std::uint32_t* const met = met_.data();
    // The places of the admitted neighbours are kept where the labels met will overwrite them.
    constexpr bool filters = !std::is_same_v<Admits, Anyone>;
    std::size_t count = filters ? 0 : row.size();
    if constexpr (filters) {
      in_stages(
          0, row.size(), [&edges, admits](std::size_t i) { return admits(raw(edges.row[i])); },
          [&](std::size_t i, bool is_admitted) {
            met[count] = static_cast<std::uint32_t>(i);
            count += is_admitted ? 1 : 0;
          });
    }
    double* const links = links_.data();
    std::uint32_t* next = met;
    const auto place_of = [met](std::size_t i) -> std::size_t { return filters ? met[i] : i; };
    const auto label_of = draft.labels();
    in_stages(
        0, count, [&](std::size_t i) { return std::pair(label_of(raw(row[place_of(i)])), i); },
        [&](std::pair<std::uint32_t, std::size_t> edge) {
          const auto [label, i] = edge;
          const double before = links[label];
          links[label] = before + (raw(row[place_of(i)]) == vertex ? 0 : weights[place_of(i)]);
          return std::pair(label, std::bit_cast<std::uint64_t>(before) == 0);
        },
        [&](std::size_t /*i*/, std::pair<std::uint32_t, bool> edge) {
          *next = edge.first;
          next += edge.second ? 1 : 0;
        });
    Choice best{no_label, 0, 0, std::exchange(links[draft.label(vertex)], 0)};
    in_stages(
        0, next - met, [met](std::size_t i) { return met[i]; },
        [links](std::uint32_t label) { return std::exchange(links[label], 0); },
        [&](std::size_t i, double weight) {
          if (weight <= best.worth) return;
          const double worth = weight - edges.price * draft.volume(met[i]);
          if (worth > best.worth) best = {met[i], worth, weight, best.own_links};
        });
    return best;
  }

  /// For each label; all 0 between two vertices.
  Array<double> links_;
  std::vector<std::uint32_t> met_;
};

}  // namespace weft::algorithms::communities
