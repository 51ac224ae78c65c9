// Optimistic concurrency control, with the order of Silo (Tu et al., 2013): an update runs on the
// cached replicas, locks what it wrote, and only then has what it read validated at the masters.
//
// Invariant: an update commits only if, at some instant when it held all its write locks, all that
// it had read was current and no other update held a write lock on that. That instant is its place
// in the serial order. An edge is guarded by its ends: writing one locks the update's own vertex,
// and reading one is validated at the other end.
//
//   validate   to each other worker whose masters it used, all at once
//   verdict    back
//   unlock     after the commit or the abort, only if it wrote another worker's master
//
// Such an update gets its write locks at different times, so it locks its reads too. A validation
// never waits. A task that has aborted twice locks its whole scope, in queues that are served in
// order. So every task commits at its third run at the latest, a hub's too.
#include <algorithm>
#include <map>

#include "scope_locking.hpp"
#include "weft/engines/detail/builtin_protocols.hpp"

namespace weft::protocol {
namespace {

constexpr std::uint8_t most_aborts = 2;

// Each names the update by its vertex, as the update's own worker numbers that.
struct Validate {
  LocalId task;
  bool locks_all;
  std::vector<Use> uses;
};
struct ValidationVerdict {
  LocalId task;
  bool is_valid;
};
struct UnlockUses {
  LocalId task;
};

class Optimistic final : public ScopeLocking<Validate, ValidationVerdict, UnlockUses> {
 public:
  static Declaration declare() {
    return {.name = "optimistic",
            .isolation = Isolation::strict_serializable,
            .fault_points = {"refuse"}};
  }

  using ScopeLocking::on_message;
  using ScopeLocking::ScopeLocking;

  void on_turn() override {
    run_locked();
    batch_.clear();
    while (site.has_task()) {
      const LocalId master = site.take();
      if (tasks_[master].aborts < most_aborts) {
        batch_.push_back(master);
        continue;
      }
      ++locked_;
      tasks_[master] = {};
      lock_scopes({&master, 1});
    }
    site.attempt(batch_);
    for (const LocalId master : batch_) validate(master);
    site.publish();
  }

  void on_message(WorkerId from, const Validate& request) override {
    site.charge(4 * request.uses.size());
    const bool is_valid = are_valid(request.uses) && !site.fault_point("refuse");
    if (is_valid && request.locks_all) lock(from, request.task, request.uses, true);
    send(from, ValidationVerdict{request.task, is_valid});
  }

  void on_message(WorkerId /*from*/, const ValidationVerdict& verdict) override {
    Task& task = tasks_[verdict.task];
    require(task.missing_verdicts > 0, "only what was sent to be validated gets a verdict");
    task.is_valid &= verdict.is_valid;
    if (--task.missing_verdicts == 0) finish(verdict.task);
  }

  void on_message(WorkerId from, const UnlockUses& done) override { unlock_uses(from, done.task); }

  std::string describe(LocalId vertex) const override {
    std::string text = ScopeLocking::describe(vertex);
    if (raw(vertex) >= site.masters() || tasks_[vertex].missing_verdicts == 0) return text;
    if (!text.empty()) text += "; ";
    return text + "its update waits for " + std::to_string(tasks_[vertex].missing_verdicts) +
           " verdicts, after " + std::to_string(tasks_[vertex].aborts) + " aborts";
  }

 private:
  struct Task {
    std::uint32_t missing_verdicts = 0;
    std::uint8_t aborts = 0;
    bool is_valid = false;
    bool locks_all = false;
  };

  static bool writes_vertex(const Use& use) { return use.is_written && use.edge == 0; }

  /// Calls `visit(worker, its uses)`.
  static void by_worker(std::span<const Use> uses, const auto& visit) {
    while (!uses.empty()) {
      const WorkerId worker = uses.front().master.worker;
      const auto end = std::ranges::partition_point(
          uses, [&](const Use& use) { return use.master.worker == worker; });
      visit(worker, std::span(uses.begin(), end));
      uses = {end, uses.end()};
    }
  }

  void validate(LocalId master) {
    const std::span<const Use> uses = site.uses_of(master);
    const WorkerId self = site.self();
    Task& task = tasks_[master];
    task.locks_all = std::ranges::any_of(
        uses, [&](const Use& use) { return writes_vertex(use) && use.master.worker != self; });
    std::vector<Use> own;
    // Whatever it wrote, it locks its own vertex, which guards its edges.
    Use center{site.master_of(master)};
    center.version = site.version_of(center);
    center.is_written = true;
    if (std::ranges::any_of(uses, &Use::is_written)) own.push_back(center);
    std::ranges::copy_if(uses, std::back_inserter(own),
                         [&](const Use& use) { return use.master.worker == self; });
    task.is_valid = are_valid(own) && !site.fault_point("refuse");
    if (!task.is_valid) return abort(master);
    if (std::ranges::all_of(uses, [&](const Use& use) { return use.master.worker == self; }))
      return commit(master);
    lock(self, master, own, task.locks_all);
    by_worker(uses, [&](WorkerId worker, std::span<const Use> theirs) {
      if (worker == self) return;
      ++task.missing_verdicts;
      send(worker, Validate{master, task.locks_all, {theirs.begin(), theirs.end()}});
    });
  }

  bool are_valid(std::span<const Use> uses) const {
    return std::ranges::all_of(uses, [&](const Use& use) {
      return site.version_of(use) == use.version &&
             locks.is_free_for(use.master.vertex, writes_vertex(use));
    });
  }

  /// The uses must be valid. A vertex that is written is listed so first.
  void lock(WorkerId origin, LocalId task, std::span<const Use> uses, bool reads_too) {
    std::vector<LocalId>& held = held_[{origin, task}];
    for (const Use& use : uses) {
      const bool writes = writes_vertex(use);
      if ((!writes && !reads_too) || locks.is_written(use.master.vertex)) continue;
      require(locks.acquire(use.master.vertex, writes, 0), "a valid use gets its lock at once");
      held.push_back(use.master.vertex);
    }
  }

  void unlock_uses(WorkerId origin, LocalId task) {
    const auto held = held_.extract({origin, task});
    if (held.empty()) return;
    for (const LocalId master : held.mapped()) unlock(master);
  }

  void finish(LocalId master) {
    std::vector<WorkerId> holders;
    if (tasks_[master].locks_all)
      by_worker(site.uses_of(master), [&](WorkerId worker, auto) { holders.push_back(worker); });
    tasks_[master].is_valid ? commit(master) : abort(master);
    for (const WorkerId worker : holders) {
      if (worker != site.self()) send(worker, UnlockUses{master});
    }
    unlock_uses(site.self(), master);
  }

  void commit(LocalId master) {
    site.commit(master);
    tasks_[master] = {};
  }

  /// It goes to the end of the queue, so that fresh data have time to arrive.
  void abort(LocalId master) {
    site.abort(master);
    site.put_back(master);
    ++tasks_[master].aborts;
  }

  PerMaster<Task> tasks_{site};
  /// The locks here of each update that is being validated.
  std::map<std::pair<WorkerId, LocalId>, std::vector<LocalId>> held_;
  std::vector<LocalId> batch_;
  std::uint64_t& locked_ = site.counter("tasks_locked");
};

}  // namespace

AnyProtocol detail::optimistic() { return of<Optimistic>(); }

}  // namespace weft::protocol
