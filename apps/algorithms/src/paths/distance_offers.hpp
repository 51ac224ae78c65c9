// What the searches for shortest paths share. Their `shard` is a ShardValues<double>, or the
// StepDistances of a program of steps.
#pragma once

#include <algorithm>
#include <limits>
#include <vector>

#include "weft/core/stages.hpp"
#include "weft/plan.hpp"

namespace weft::algorithms {

struct Offer {
  double distance;
  LocalId vertex;
};

/// An offer that was taken is stale once the vertex has a lower distance.
bool is_fresh(const auto& shard, Offer offer) {
  return offer.distance == shard.value(offer.vertex);
}

/// Takes the offer if it is better. No other task may use that vertex.
bool improve(const auto& shard, Offer offer) {
  if (offer.distance >= shard.value(offer.vertex)) return false;
  shard.value(offer.vertex) = offer.distance;
  shard.changed(offer.vertex);
  return true;
}

void fetch_row(const auto& shard, LocalId vertex) {
  prefetch(shard.targets(vertex).data());
  // To prefetch null would walk the page tables each time.
  if (const void* weights = shard.target_weights(vertex).address()) prefetch(weights);
}

/// Calls `visit` with what each edge of a vertex offers its far end.
template <class Visit>
void for_each_offer(const auto& shard, Offer from, const Visit& visit) {
  const std::span<const LocalId> row = shard.targets(from.vertex);
  const RowWeights weights = shard.target_weights(from.vertex);
  for (std::size_t arc = 0; arc < row.size(); ++arc)
    visit(Offer{from.distance + weights[arc], row[arc]});
}

class OfferHeap {
 public:
  void push(Offer offer) {
    offers_.push_back(offer);
    std::ranges::push_heap(offers_, std::greater(), &Offer::distance);
  }
  Offer pop() {
    std::ranges::pop_heap(offers_, std::greater(), &Offer::distance);
    const Offer least = offers_.back();
    offers_.pop_back();
    return least;
  }
  /// The distance of the offer that `pop` would then give, or infinity. It drops stale ones.
  double nearest(const auto& shard) {
    while (!offers_.empty() && !is_fresh(shard, offers_.front())) pop();
    return offers_.empty() ? std::numeric_limits<double>::infinity() : offers_.front().distance;
  }

 private:
  std::vector<Offer> offers_;
};

}  // namespace weft::algorithms
