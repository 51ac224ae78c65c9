#pragma once

#include <optional>

#include "weft/plan.hpp"

namespace weft::algorithms {

class StepDistances;

/// Lowers a shard's distances along its edges, from the active replicas, until none can fall.
/// Weights must not be negative.
class DeltaStepping {
 public:
  static constexpr bool both_ways = true;

  void operator()(const ShardValues<double>& shard);
  void operator()(const StepDistances& shard);

 private:
  template <class Distances>
  void search(const Distances& shard);

  /// Of a bucket. It is 0 until the first call.
  double width_ = 0;
  std::optional<unsigned> stripe_bits_;
};

}  // namespace weft::algorithms
