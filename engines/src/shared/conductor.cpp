// A total is due when some worker has run its even share of the interval.
//
// For a consistent one, that worker tells all to pause: they start no task, so the search for the
// end of the job finds the instant when nothing is in flight. That search relies on idle workers
// staying silent, and a total falls due only in a turn that ran updates or took in a notice.
//
// A synchronous snapshot is taken in just such a pause.
//
// For an inconsistent total nobody stops, unless it falls four intervals behind:
//   ask     to worker 0       links keep their order, so it arrives before the asker's next part
//   poll    to all            unless a poll is under way
//   part    to worker 0       the total over its masters, between two batches of updates
//   total   to all
#include "shared/conductor.hpp"

#include "weft/core/check.hpp"
#include "weft/core/collectives.hpp"

namespace weft {

Conductor::Conductor(const EngineSetup& setup, Mailroom& mail, Totals& totals, EngineResult& result,
                     std::function<Capture()> capture)
    : messenger_(setup.messenger),
      mail_(mail),
      totals_(totals),
      result_(result),
      snapshots_(setup.options.snapshots),
      capture_(std::move(capture)),
      consistent_(setup.program.consistent_total),
      share_of_interval_((totals.interval() - 1) / messenger_.workers() + 1) {
  if (snapshots_ != nullptr && snapshots_->are_asynchronous()) snapshots_ = nullptr;
}

void Conductor::deliver(Mailroom::Handler handle) {
  mail_.deliver(handle, [&](WorkerId from, Reader& in) {
    const auto notice = in.take<Notice>();
    on_notice(from, notice, in.take<Bytes>());
  });
}

bool Conductor::go_on(Load load) {
  is_first_turn_ = false;
  if (!is_pausing() && is_total_due()) {
    if (consistent_) {
      tell_all(Notice::pause_for_total);
    } else if (!std::exchange(awaits_total_, true)) {
      tell(WorkerId{0}, Notice::ask);
    }
  }
  const bool has_run = std::exchange(updates_before_turn_, result_.updates) != result_.updates;
  if (has_run && snapshots_ != nullptr && snapshots_->is_due())
    tell_all(Notice::pause_for_snapshot);
  using enum Mailroom::Worker;
  const bool waits = load.in_flight || load.deadline || (load.queued && !is_pausing());
  return mail_.exchange(load.runnable ? busy
                        : waits       ? waiting
                                      : idle,
                        load.deadline) ||
         intermission(load.queued);
}

bool Conductor::intermission(bool queued) {
  if (result_.ended_by_total) return false;
  if (is_pausing()) ++result_[Path::paused];
  const bool has_tasks = is_pausing() && all_reduce(messenger_, queued, std::logical_or());
  if (!has_tasks && !(begin_next_phase && begin_next_phase())) return false;
  if (std::exchange(pausing_for_total_, false)) {
    totals_.take();
    totalled_at_ = result_.updates;
  }
  if (std::exchange(pausing_for_snapshot_, false)) snapshots_->take(capture_());
  mail_.reopen();
  is_first_turn_ = true;
  return !result_.ended_by_total;
}

void Conductor::tell(WorkerId to, Notice notice, Bytes data) {
  if (to == messenger_.self()) return on_notice(to, notice, std::move(data));
  mail_.notices().post(to, notice, data);
}

void Conductor::tell_all(Notice notice, const Bytes& data) {
  for (std::uint32_t to = 0; to < messenger_.workers(); ++to) tell(WorkerId{to}, notice, data);
}

void Conductor::on_notice(WorkerId from, Notice notice, Bytes data) {
  switch (notice) {
    case Notice::pause_for_total:
      pausing_for_total_ = true;
      return;
    case Notice::pause_for_snapshot:
      check(snapshots_ != nullptr, "only a job with snapshots pauses for one");
      if (!std::exchange(pausing_for_snapshot_, true)) snapshots_->begin();
      return;
    case Notice::ask:
      if (missing_parts_ > 0) return;
      missing_parts_ = messenger_.workers();
      parts_.assign(missing_parts_, {});
      return tell_all(Notice::poll);
    case Notice::poll:
      awaits_total_ = true;
      totalled_at_ = result_.updates;
      return tell(from, Notice::part, totals_.own_total());
    case Notice::part:
      check(missing_parts_ > 0, "only a poll is answered");
      parts_[raw(from)] = std::move(data);
      if (--missing_parts_ > 0) return;
      for (std::size_t i = 1; i < parts_.size(); ++i)
        parts_[0] = totals_.combine(parts_[0], parts_[i]);
      return tell_all(Notice::total, parts_[0]);
    case Notice::total:
      ++result_[Path::total_on_the_run];
      awaits_total_ = false;
      return totals_.publish(std::move(data));
  }
  check(false, "a notice is of a known kind");
}

}  // namespace weft
