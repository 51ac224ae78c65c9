// What `recommend` holds on one worker.
#pragma once

#include <map>

#include "recommenders/catalog.hpp"
#include "weft/algorithms/recommenders.hpp"

namespace weft::algorithms {

struct ServedModel {
  RatingModel model;
  Catalog catalog{};
  /// The names of the catalog's rows, and of the graph's replicas.
  std::vector<std::string> items{};
  std::vector<std::string> names{};
  /// By global id: the replicas that are in the catalog, and the masters to serve.
  std::map<std::uint64_t, std::uint32_t> item_rows{};
  std::map<std::uint64_t, Weights> users{};
  /// The new ratings of items that the model lacks, over all workers.
  std::uint64_t unseen = 0;
  std::uint64_t links_per_vertex = 1;
  std::vector<std::string> warnings{};
};

/// Collective; blocks. Gives the run its graph.
ServedModel serve_model(Input& input, const Recommend& settings);

}  // namespace weft::algorithms
