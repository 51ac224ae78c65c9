#pragma once

#include "weft/core/detail/cell.hpp"
#include "weft/core/detail/codec.hpp"
#include "weft/core/detail/ids.hpp"

namespace weft::detail {

/// A program of either model, with its data for one shard.
class Kernel {
 public:
  virtual ~Kernel() = default;

  /// One master's term of the aggregator. Empty if the program has none.
  virtual Bytes map_total(LocalId master) const = 0;
  virtual Bytes combine_totals(ByteView lower, ByteView higher) const = 0;
  /// Makes the whole graph's total visible to the program. Returns whether it ends the job.
  virtual bool publish_total(ByteView total) = 0;

  virtual Cell cell(LocalId master) const = 0;
  /// The master's value, encoded.
  virtual Bytes value_of(LocalId master) const = 0;
};

}  // namespace weft::detail
