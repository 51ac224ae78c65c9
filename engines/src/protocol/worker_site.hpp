#pragma once

#include <map>
#include <string>

#include "graphlab/chandy_lamport.hpp"
#include "protocol/attempt_table.hpp"
#include "protocol/overlap.hpp"
#include "protocol/task_table.hpp"
#include "shared/conductor.hpp"
#include "weft/engines/protocol.hpp"

namespace weft {

/// What the engine of a protocol owns, and its site works on.
struct ProtocolParts {
  /// Collective; blocks. The counts and the history must outlive it.
  ProtocolParts(const EngineSetup& setup, EngineResult& counts, History& history,
                std::function<Capture()> capture);

  Messenger& messenger;
  EngineOptions options;
  EngineResult& result;
  Mailroom mail;
  ScopeStore store;
  Totals totals;
  Conductor conductor;
  TaskTable tasks;
  Topology topology;
  /// The asynchronous snapshot under way, if any.
  std::unique_ptr<ChandyLamport> snapshot;
};

/// Checks each call of a protocol against the rules, and carries it out.
class WorkerSite final : public protocol::Site {
 public:
  /// The parts must outlive it.
  WorkerSite(ProtocolParts& parts, protocol::Declaration declaration,
             const detail::AnyScopeProgram& program);
  WorkerSite(const WorkerSite&) = delete;
  WorkerSite& operator=(const WorkerSite&) = delete;

  /// The history counts this worker's rounds on from there.
  void start_rounds_after(std::uint32_t earlier_rounds);
  /// Blocks. Hands the protocol its messages to itself and the timers that are due, and returns
  /// whether there were any.
  bool deliver_own(protocol::Base& own);
  /// Blocks. Calls `on_turn`, and returns whether that moved a task.
  bool give_turn(protocol::Base& own);
  /// Blocks. Posts the tasks of the latest commits, and counts those.
  void settle();
  std::string describe(const protocol::Base& own, LocalId replica) const;
  bool has_own_messages() const { return to_self_.size() > 0; }
  std::optional<Duration> next_timer() const;
  /// Its turns and batches of attempts so far.
  std::uint64_t steps() const { return steps_; }
  /// Sets the result's counters.
  void conclude();
  [[noreturn]] void refuse(std::string_view rule) const;

  WorkerId self() const override { return self_; }
  std::uint32_t workers() const override { return workers_; }
  Consistency consistency() const override { return consistency_; }
  std::uint32_t staleness() const override { return parts_.options.staleness; }

  std::uint32_t masters() const override { return graph_.master_count; }
  std::uint64_t id_of(LocalId vertex) const override;
  protocol::Replica master_of(LocalId vertex) const override;
  std::span<const protocol::Replica> ghosts_of(LocalId master) const override;
  std::optional<protocol::Replica> next_replica(LocalId vertex) const override;
  std::span<const LocalId> masters_in_scope(LocalId vertex) override;
  std::uint32_t colors() const override { return parts_.topology.colors(); }
  std::uint32_t color_of(LocalId master) const override;

  bool may_start() const override { return parts_.conductor.admits(); }
  bool has_task() const override;
  LocalId take() override;
  void put_back(LocalId master) override;

  void run(std::span<const LocalId> masters) override;
  void attempt(std::span<const LocalId> masters) override;
  std::span<const protocol::Use> uses_of(LocalId master) override;
  std::uint64_t version_of(const protocol::Use& use) const override;
  void commit(LocalId master) override;
  void abort(LocalId master) override;

  void refresh(LocalId master, WorkerId worker) override;
  void publish() override;

  std::uint32_t round() const override { return round_; }
  void end_round() override;
  Duration now() const override { return parts_.messenger.runtime().clock.now(); }
  void set_timer(Duration delay, std::uint64_t token) override;
  void cancel_timers(std::uint64_t token) override;

  RandomStream& random() override;
  bool fault_point(std::string_view name) override;
  std::uint64_t& counter(std::string_view name) override;
  void charge(std::uint64_t work) override;

 private:
  Writer& post(WorkerId to, std::uint8_t kind) override;

  void demand(bool holds, const char* rule) const {
    if (!holds) [[unlikely]]
      refuse(rule);
  }
  /// For each call that changes anything, even the time.
  void demand_right_to_change() const {
    demand(!is_describing_, "`describe` calls only the const members of the site");
  }
  void demand_no_failed_batch() const {
    demand(batch_.empty(), "what `run` or `attempt` throws is not caught");
  }
  LocalId any_replica(LocalId vertex) const;
  LocalId own_master(LocalId vertex) const;
  /// The slot of an attempted task.
  std::uint32_t attempted(LocalId master);
  /// Fills `batch_`.
  void begin_batch(std::span<const LocalId> masters, bool are_attempts);
  void claim_round(LocalId master);

  ProtocolParts& parts_;
  protocol::Declaration declaration_;
  const LocalGraph& graph_;
  WorkerId self_;
  std::uint32_t workers_;
  Consistency consistency_;
  std::size_t pipeline_;
  AttemptTable attempts_;
  OverlapTest overlaps_;
  RandomStream random_;

  /// Empty but during `run` and `attempt`.
  std::vector<detail::Task> batch_;
  /// Of the first rule that it broke.
  mutable std::string refusal_;
  std::uint64_t steps_ = 0;
  bool is_in_turn_ = false;
  mutable bool is_describing_ = false;
  bool has_moved_task_ = false;
  std::uint64_t uncounted_commits_ = 0;
  Writer to_self_;
  std::multimap<Duration, std::uint64_t> timers_;
  std::map<std::string, std::uint64_t, std::less<>> counters_;
  std::uint32_t round_ = 1;
  /// Only if it bounds staleness: the round in which each master last committed.
  Array<std::uint32_t> last_rounds_;
};

}  // namespace weft
