#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "shared/mailroom.hpp"
#include "shared/totals.hpp"

namespace weft {

/// What an asynchronous engine does together with its peers: it takes totals, pauses for them and
/// for synchronous snapshots, and ends.
class Conductor {
 public:
  /// The three references must outlive it. It calls `capture` when nothing is in flight anywhere.
  Conductor(const EngineSetup& setup, Mailroom& mail, Totals& totals, EngineResult& result,
            std::function<Capture()> capture);

  /// Blocks. Passes each record that has arrived to `handle`.
  void deliver(Mailroom::Handler handle);
  /// Whether new tasks may start. Each worker gets one turn between two pauses, or one that always
  /// hears of the next pause first would never work.
  bool admits() const {
    return (!is_pausing() || is_first_turn_) && !result_.ended_by_total && !is_total_overdue() &&
           !mail_.is_congested();
  }

  /// Whether the job has just started, or gone on from a pause.
  bool is_first_turn() const { return is_first_turn_; }

  struct Load {
    /// It can go on without hearing from anyone.
    bool runnable;
    bool in_flight;
    bool queued;
    /// If set, it has something to do then, whatever it hears.
    std::optional<Duration> deadline{};
  };
  /// Blocks. Ends a turn of the engine's loop, and returns false when the job is over.
  bool go_on(Load load);

  /// If set, all workers call it when no task is left, and the job goes on if it returns true.
  std::function<bool()> begin_next_phase;

 private:
  enum class Notice : std::uint8_t { pause_for_total, pause_for_snapshot, ask, poll, part, total };

  bool is_pausing() const {
    return pausing_for_total_ || pausing_for_snapshot_ || result_.ended_by_total;
  }
  bool is_total_due() const { return result_.updates - totalled_at_ >= share_of_interval_; }
  /// Bounds how stale an inconsistent total can be, however slow the network.
  bool is_total_overdue() const {
    return awaits_total_ && (result_.updates - totalled_at_) / 4 >= share_of_interval_;
  }
  /// Collective; blocks. All are idle. Returns whether the job goes on.
  bool intermission(bool queued);

  /// Blocks. A notice to this worker is handled at once.
  void tell(WorkerId to, Notice notice, Bytes data = {});
  void tell_all(Notice notice, const Bytes& data = {});
  void on_notice(WorkerId from, Notice notice, Bytes data);

  Messenger& messenger_;
  Mailroom& mail_;
  Totals& totals_;
  EngineResult& result_;
  /// Null unless snapshots are synchronous.
  Snapshots* snapshots_;
  std::function<Capture()> capture_;
  bool consistent_;
  std::uint64_t share_of_interval_;

  bool pausing_for_total_ = false;
  bool pausing_for_snapshot_ = false;
  std::uint64_t updates_before_turn_ = 0;
  bool is_first_turn_ = true;
  /// This worker's updates when it last gave its part of a total.
  std::uint64_t totalled_at_ = 0;
  bool awaits_total_ = false;
  /// On worker 0, while it polls: each worker's part, and how many are missing.
  std::vector<Bytes> parts_;
  std::uint32_t missing_parts_ = 0;
};

}  // namespace weft
