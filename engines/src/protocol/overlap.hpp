#pragma once

#include <span>

#include "weft/core/executor.hpp"
#include "weft/engines/detail/scope_kernel.hpp"

namespace weft {

/// Finds out whether a batch of updates may run in place. So a protocol's mistake can make updates
/// read stale data, but it cannot make threads race.
class OverlapTest {
 public:
  /// The executor and the links must outlive it.
  OverlapTest(Executor& executor, const detail::ScopeLinks& links, Writes writes);

  /// Blocks. Whether one of these updates may write what another may touch. No vertex repeats.
  bool operator()(std::span<const detail::Task> tasks);

 private:
  bool has_neighbors(std::span<const detail::Task> tasks);
  bool shares_a_vertex(std::span<const detail::Task> tasks);

  Executor& executor_;
  const detail::ScopeLinks& links_;
  bool writes_neighbors_;
  /// A bit for each replica. All are clear between calls.
  Array<std::uint64_t> marks_;
};

}  // namespace weft
