// The part of ScopeStore that goes from one phase to the next.
//
// Invariant: no snapshot is taken during a change, or after one that woke nothing. So a snapshot
// without tasks is from before a change, and one with tasks is from within a phase.
//
//   (each worker calls `next_phase` on its masters)
//   to each peer   the masters whose ghosts there are stale
//   (an all-reduce finds whether any vertex was woken, and holds back the next phase until then)
#include "graphlab/scope_store.hpp"
#include "weft/core/check.hpp"
#include "weft/core/collectives.hpp"

namespace weft {

bool ScopeStore::change_phase() {
  check(scheduled.empty(), "a phase ends only when no task is left");
  if (recorder_) recorder_->keep_earlier_wakes();
  std::vector<detail::Task> calls;
  for (std::uint32_t master = 0; master < graph_.master_count;) {
    calls.clear();
    while (master < graph_.master_count &&
           calls.size() < options_.thresholds.updates_per_lone_batch)
      calls.push_back({LocalId{master++}, detail::phase_call});
    execute(calls, false, scheduled);
  }
  refresh_all();
  std::vector<Bytes> outgoing(messenger_.workers());
  for (const WorkerId peer : outboxes_.take_addressees())
    outgoing[raw(peer)] = outboxes_.take(peer);
  const std::vector<Message> arrived = all_to_all(messenger_, std::move(outgoing));
  messenger_.executor().run(bytes_in(arrived), [&] {
    for (const Message& message : arrived) {
      for (Reader in(message.body()); !in.at_end();)
        receive(message.from, in.take<ScopeRecord>(), in);
    }
  });
  return all_reduce(messenger_, !scheduled.empty(), std::logical_or());
}

}  // namespace weft
