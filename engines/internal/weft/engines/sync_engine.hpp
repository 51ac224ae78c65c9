#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>

#include "weft/core/messenger.hpp"
#include "weft/core/shard.hpp"
#include "weft/engines/detail/gas_kernel.hpp"

namespace weft {

struct SyncOptions {
  std::optional<std::uint64_t> max_supersteps;
  /// If set, called before each superstep with its number and the count of active vertices.
  std::function<void(std::uint64_t, std::uint64_t)> on_superstep;
};

struct SyncResult {
  /// Of the whole job.
  std::uint64_t supersteps = 0;
  std::uint64_t updates = 0;
  /// The supersteps in which this worker took each path.
  std::uint64_t tiled_gathers = 0;
  std::uint64_t row_gathers = 0;
  std::uint64_t pulls = 0;
  std::uint64_t pushes = 0;
};

/// PowerGraph's bulk-synchronous engine. The result does not depend on the number of threads, in
/// any bit; on the workers and the cut it depends only through the order of sums.
class SyncEngine {
 public:
  /// Blocks while it lays out the shard for the program. The first two arguments must outlive it.
  SyncEngine(Messenger& messenger, const Shard& shard, const detail::AnyGasProgram& program);
  ~SyncEngine();

  /// Collective; blocks until no vertex is active, the aggregator ends the job, or the limit of
  /// supersteps is reached.
  SyncResult run(const SyncOptions& options);

  Cell cell(LocalId master) const;

 private:
  class Protocol;
  std::unique_ptr<Protocol> protocol_;
};

}  // namespace weft
