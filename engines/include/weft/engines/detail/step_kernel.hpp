#pragma once

#include <memory>

#include "weft/core/detail/local_graph.hpp"
#include "weft/engines/detail/kernel.hpp"

namespace weft {
class Messenger;
struct Shard;
}  // namespace weft

namespace weft::detail {

/// What the sync engine lends a program of steps. The messenger and the shard outlive the kernel.
struct StepHost {
  Messenger& messenger;
  const Shard& shard;
  /// If set, these rows have each undirected edge at both its ends, and stand for the shard's own.
  const Adjacency* joined = nullptr;
  bool reads_weights = false;
};

struct StepOutcome {
  bool goes_on = false;
  /// Of the whole run, or 0 if the program did not say.
  double share_done = 0;
  std::string advice{};
};

/// A program of steps, and a value for each master of one shard. Its total is no aggregator.
class StepKernel : public Kernel {
 public:
  /// Collective; blocks. With several workers, it does not read the shard's rows afterwards.
  virtual void open(const StepHost& host) = 0;
  virtual void init(IdRange masters) = 0;
  /// Collective; blocks.
  virtual StepOutcome step(std::uint64_t number) = 0;
  /// Frees what only the steps need.
  virtual void close() = 0;
  virtual Bytes encoded_total() const = 0;

  void map_terms(std::span<const LocalId> /*masters*/, Writer& /*out*/) const final {}
  Bytes fold_terms(std::span<Reader> /*sources*/,
                   std::span<const std::uint32_t> /*order*/) const final {
    return {};
  }
  Bytes combine_totals(ByteView /*lower*/, ByteView /*higher*/) const final { return {}; }
};

}  // namespace weft::detail
