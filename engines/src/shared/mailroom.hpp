#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "shared/outboxes.hpp"
#include "weft/core/messenger.hpp"
#include "weft/engines/engine.hpp"

namespace weft {

/// Carries the records of an asynchronous engine, and finds out when all workers are idle.
class Mailroom {
 public:
  /// All workers make one at the same point.
  Mailroom(Messenger& messenger, EngineResult& result, const Thresholds& thresholds);

  Outboxes& outboxes() { return outboxes_; }

  /// For records of the protocols that run beside the engine's. They go out after the engine's.
  Outboxes& notices() { return notices_; }

  using Handler = FunctionRef<void(WorkerId, Reader&)>;
  /// Passes each record and notice that has arrived to its handler, in order for each sender.
  void deliver(Handler on_record, Handler on_notice);
  /// Whether peers lag so far behind that no new work should start.
  bool is_congested() const;

  /// Counts work that the protocol did on its own thread. It takes its time before the next send.
  void charge(Work work) { unspent_ += work; }

  enum class Worker : std::uint8_t {
    /// It can go on without hearing from anyone.
    busy,
    /// It has work that waits for a peer.
    waiting,
    /// It has no work of its own, and will get none unless a record arrives.
    idle
  };

  /// Blocks. Sends the outboxes and, unless the worker is busy, waits for something to arrive.
  /// A `deadline` ends that wait too. Returns false once every worker is idle and no record is
  /// under way.
  bool exchange(Worker state, std::optional<Duration> deadline = {});
  /// After that, all workers may call this to go on.
  void reopen();

 private:
  enum class Kind : std::uint8_t { records, notices, receipts, marker, end };

  void flush(bool all_receipts);
  /// Returns whether all are idle.
  bool pass_marker(std::uint32_t quiet_visits);
  void send(WorkerId to, Kind kind, Bytes data);

  Messenger& messenger_;
  EngineResult& result_;
  std::uint64_t most_batches_under_way_;
  std::uint64_t most_bytes_held_;
  Tag tag_{};
  Work unspent_ = 0;
  Outboxes outboxes_;
  Outboxes notices_;
  /// The message that ended the last wait; it has no parts once it is handled.
  Message first_;

  /// The batches that each worker has yet to acknowledge, and their sum.
  std::vector<std::uint32_t> under_way_;
  std::uint64_t unacknowledged_ = 0;
  /// The workers whose records wait for a receipt.
  std::vector<WorkerId> held_;
  /// The batches that were handled and not yet acknowledged.
  std::map<WorkerId, std::uint32_t> owed_;
  /// Records have arrived since the marker last left, or it has not been here yet.
  bool disturbed_ = true;
  /// If the marker is here: how many workers in a row it has found undisturbed.
  std::optional<std::uint32_t> marker_;
  bool ended_ = false;
};

}  // namespace weft
