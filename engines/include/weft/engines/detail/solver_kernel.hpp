#pragma once

#include "weft/core/detail/column.hpp"
#include "weft/engines/detail/kernel.hpp"
#include "weft/engines/detail/shard_host.hpp"

namespace weft::detail {

/// A program with a ShardSolver, and a value for each replica of one shard. It has no aggregator.
class SolverKernel : public Kernel {
 public:
  /// Sets the values of some masters, and adds those that start active to `active`.
  virtual void init(IdRange masters, VertexSet& active) = 0;
  /// Blocks. Adds the replicas that the solver improves to `changed`, unless that is null.
  virtual void solve(const ShardHost& host, VertexSet* changed) = 0;

  /// Unpacking overwrites.
  virtual Column& values() = 0;
  /// Unpacking merges, and adds the replicas that this improves to `improved`.
  virtual Column& offers(VertexSet& improved) = 0;

  void map_terms(std::span<const LocalId> /*masters*/, Writer& /*out*/) const final {}
  Bytes fold_terms(std::span<Reader> /*sources*/,
                   std::span<const std::uint32_t> /*order*/) const final {
    return {};
  }
  Bytes combine_totals(ByteView /*lower*/, ByteView /*higher*/) const final { return {}; }
  bool publish_total(ByteView /*total*/) final { return false; }
};

}  // namespace weft::detail
