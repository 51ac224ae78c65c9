#pragma once

#include <cstdint>
#include <span>

#include "weft/core/detail/cell.hpp"
#include "weft/core/detail/codec.hpp"
#include "weft/core/detail/ids.hpp"

namespace weft::detail {

/// A program of either model, with its data for one shard.
class Kernel {
 public:
  virtual ~Kernel() = default;

  /// Appends each master's term of the aggregator.
  virtual void map_terms(std::span<const LocalId> masters, Writer& out) const = 0;
  /// Combines terms in turn, taking each from the source that `order` names.
  virtual Bytes fold_terms(std::span<Reader> sources,
                           std::span<const std::uint32_t> order) const = 0;
  virtual Bytes combine_totals(ByteView lower, ByteView higher) const = 0;
  /// Makes the whole graph's total visible to the program. Returns whether it ends the job.
  virtual bool publish_total(ByteView total) = 0;

  virtual Cell cell(LocalId master) const = 0;
  /// The master's value, encoded.
  virtual Bytes value_of(LocalId master) const = 0;
};

}  // namespace weft::detail
