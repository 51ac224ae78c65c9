#pragma once

#include <optional>

#include "paths/distance_offers.hpp"

namespace weft::algorithms {

/// The base-2 logarithm of the size of a stripe, if few edges would lead from one to another.
template <class Distances>
std::optional<unsigned> choose_stripes(const Distances& shard);

/// Lowers distances from the active replicas until none can fall, in buckets of this width.
template <class Distances>
void search_by_stripes(const Distances& shard, double width, unsigned stripe_bits);

}  // namespace weft::algorithms
