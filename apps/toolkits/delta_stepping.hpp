#pragma once

#include "weft/weft.hpp"

namespace weft::toolkits {

/// Lowers a shard's distances along its edges, from the active replicas, until none can fall.
/// Weights must not be negative.
class DeltaStepping {
 public:
  void operator()(const ShardValues<double>& shard);

 private:
  /// Of a bucket. It is 0 until the first call.
  double width_ = 0;
};

}  // namespace weft::toolkits
