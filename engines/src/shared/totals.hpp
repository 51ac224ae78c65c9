#pragma once

#include <cstdint>
#include <vector>

#include "shared/engines.hpp"

namespace weft {

/// Takes a program's aggregator on the engines that have no supersteps. For a program without one
/// it does nothing.
class Totals {
 public:
  /// It keeps `result.total` and `result.ended_by_total`. The last three must outlive it.
  Totals(const EngineSetup& setup, detail::Kernel& kernel, EngineResult& result, History& history);

  /// The updates in the whole graph between two totals. A program with phases has none within one.
  std::uint64_t interval() const { return interval_; }

  /// Collective; blocks. Takes a total over all masters and publishes it. The terms are combined
  /// in an order that depends on ids alone, so it has the same bits on any number of workers.
  void take();
  /// Collective; blocks. Publishes the total that a snapshot holds, or else takes the first.
  void start(const std::optional<Position>& restored);
  /// As `take`, at the end of the job, for the output.
  void conclude();

  /// Blocks. The total over this worker's masters.
  Bytes own_total();
  Bytes combine(ByteView lower, ByteView higher) const;
  void publish(Bytes total);

 private:
  /// The terms of one group, as the index of the message that each is in.
  struct Group {
    std::uint64_t number;
    std::vector<std::uint32_t> order;
  };

  /// Collective; blocks.
  void plan();
  /// Blocks. The same total on a lone worker whose vertices are in order of id, in little memory.
  Bytes fold_in_pieces() const;

  Messenger& messenger_;
  const LocalGraph& graph_;
  detail::Kernel& kernel_;
  EngineResult& result_;
  History* history_;
  bool has_total_;
  bool is_on_disk_;
  std::function<void(ByteView)> on_total_;
  std::uint64_t interval_ = UINT64_MAX;
  /// The masters whose terms each worker folds. Empty until the first total.
  std::vector<std::vector<LocalId>> masters_by_folder_;
  std::vector<Group> groups_;
};

}  // namespace weft
